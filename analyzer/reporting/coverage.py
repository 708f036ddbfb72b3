"""Which functions an analysis has covered, and which names in the settings it has met."""

from analyzer.entries.analysis import Analysis
from analyzer.entries.exported import is_own
from analyzer.environment.masking_marks import is_handler, is_listed
from analyzer.ir.program import Function, Program
from analyzer.request import Request


def functions_of(analysis: Analysis) -> dict[str, dict[str, str]]:
    """By file and name, why each was not analyzed, or "" if it was."""
    request, covered = analysis.machine.request, analysis.covered()
    sources = {source.path for source in request.sources}
    found: dict[str, dict[str, str]] = {}
    for function in analysis.entries.defined:
        if is_own(function) and function.alias_of is None:
            if function in covered:
                reason = ""
            elif function.name == request.clock_function:
                reason = "it is the `clock_function`, whose body is skipped"
            elif analysis.entries.alone:
                reason = f"the entry `{request.entry}` does not lead to it"
            else:
                reason = (
                    "nothing calls it" if function.span.file in sources else "no source calls it"
                )
            # Each unit of a program has its own copy of a header's function.
            reasons = found.setdefault(function.span.file, {})
            reasons[function.name] = reason and reasons.get(function.name, reason)
    return found


def settings_met(program: Program, request: Request) -> dict[str, list[str]]:
    """By setting, the values that name something here."""
    defined = [function for function in program.functions if function.defined]
    names = {
        f"{each.name}()" if isinstance(each, Function) else each.name for each in program.declared
    }
    names.update([f"{function.name}()" for function in program.functions])
    names.update([f"{f.name}.{parameter.name}" for f in defined for parameter in f.parameters])
    names.update([f"{v.function}.{v.name}" for v in program.statics if v.function])
    names.update([variable.name for variable in program.statics])
    functions = {function.name for function in defined}
    defined += [function for function in program.functions if function.left_out]
    met = {
        "interrupts": [p for p in request.interrupts if any(is_handler(f, (p,)) for f in defined)],
        "tasks": [task.function for task in request.tasks if task.function in functions],
        "mask_interrupts": _matching(request.mask_interrupts, program.functions),
        "unmask_interrupts": _matching(request.unmask_interrupts, program.functions),
        "entry": [request.entry or ""] if request.entry in functions else [],
        "clock_function": [f.name for f in program.functions if f.name == request.clock_function],
        "inputs": [key for key in request.inputs if _names_input(key, names)],
    }
    return {setting: values for setting, values in met.items() if values}


def _matching(patterns: tuple[str, ...], functions: list[Function]) -> list[str]:
    return [each for each in patterns if any(is_listed(f, (each,)) for f in functions)]


def _names_input(key: str, names: set[str]) -> bool:
    head, *parts = key.replace("->", ".").replace("[", ".").split(".")
    return head in names or (bool(parts) and f"{head}.{parts[0]}" in names)
