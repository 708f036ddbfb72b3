"""From preprocessed units to a result."""

from functools import partial

from analyzer.checks.watch import Watcher
from analyzer.entries.analysis import Analysis
from analyzer.frontend.build import build_program
from analyzer.frontend.preprocess import Preprocessed
from analyzer.ir.program import Program
from analyzer.libc.installation import MODELLED, install
from analyzer.limits import FLOOD_TRIAL_STEPS
from analyzer.refinement.packing.chooser import Packing
from analyzer.refinement.schedule import analyze_in_passes
from analyzer.reporting.result import partial_result_of, result_of
from analyzer.request import Request
from analyzer.results import Alarm, Result
from analyzer.rtos.installation import install_kernels
from analyzer.witness.subject import Subject


def run(units: list[Preprocessed], request: Request, watcher: Watcher | None = None) -> Result:
    result, subject = result_and_subject(units, request, watcher)
    if "witnesses" in request.details and subject is not None and result["alarms"]:
        from analyzer.witness.confirmation import confirm

        confirm(subject, result["alarms"])
    return result


def result_and_subject(
    units: list[Preprocessed], request: Request, watcher: Watcher | None = None
) -> tuple[Result, Subject | None]:
    """The subject is for concrete runs. An analysis that was stopped has none."""
    program = build_program(units, MODELLED, request.enable)
    subject = Subject(program, request)
    analysis = _with_models(program, request)
    packing = Packing(analysis)
    analysis.machine.watch.report_to(watcher)
    verdicts = analyze_in_passes(analysis, packing)
    if analysis.machine.watch.end():
        return partial_result_of(analysis, verdicts), None
    analysis.declare_remaining_checks()
    is_cheap = analysis.machine.run.spent() < FLOOD_TRIAL_STEPS and request.precision.effort > 0
    result = result_of(analysis, verdicts, partial(_alarms, units) if is_cheap else None)
    if "packs" in request.details:
        result["packs"] = packing.useful()
    subject.catalog = analysis.machine.contracts
    return result, subject


def _with_models(program: Program, request: Request) -> Analysis:
    analysis = Analysis(program, request)
    install_kernels(install(analysis.environment), analysis.entries.rounds)
    return analysis


def _alarms(units: list[Preprocessed], request: Request) -> list[Alarm]:
    analysis = _with_models(build_program(units, MODELLED, request.enable), request)
    return result_of(analysis, analyze_in_passes(analysis, Packing(analysis)))["alarms"]
