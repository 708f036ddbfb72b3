"""From preprocessed units to a result."""

from analyzer.entries.analysis import Analysis
from analyzer.frontend.build import build_program
from analyzer.frontend.preprocess import Preprocessed
from analyzer.libc.installation import MODELLED, install
from analyzer.refinement.packing.chooser import Packing
from analyzer.refinement.schedule import analyze_in_passes
from analyzer.reporting.result import result_of
from analyzer.request import Request
from analyzer.results import Result


def run(units: list[Preprocessed], request: Request) -> Result:
    analysis = Analysis(build_program(units, MODELLED, request.enable), request)
    install(analysis.environment)
    packing = Packing(analysis)
    verdicts = analyze_in_passes(analysis, packing)
    analysis.declare_remaining_checks()
    result = result_of(analysis, verdicts)
    if "packs" in request.details:
        result["packs"] = packing.useful()
    return result
