"""A digest of the code in a slice, by which a baseline notices that it was edited."""

import hashlib
import re
from typing import Final

from analyzer.explain.slice_steps import Role, SliceStep

# Every search gets at least this far, however many alarms share the budget.
_STEPS: Final = 30
_DIGITS: Final = 8
_STRING_OR_NAME: Final = re.compile(r'"(?:\\.|[^"\\])*"|(?<![\w.])(?<!->)[^\W\d]\w*')
_IN_STATEMENT: Final = (Role.ASSIGNED, Role.PASSED, Role.RETURNED, Role.LIBRARY)


def slice_digest(steps: list[SliceStep]) -> str:
    """Layout, strings and the names of locals and of the functions on the way do not count."""
    steps = [step for step in steps[:_STEPS] if step.shown]
    functions = {step.point.event.context.function.name for step in steps}
    texts = sorted({_text(step, functions) for step in steps if step.role is not Role.CHECK})
    data = "\n".join(texts).encode("utf-8", "backslashreplace")
    return hashlib.sha256(data).hexdigest()[:_DIGITS]


def _text(step: SliceStep, functions: set[str]) -> str:
    event = step.point.event
    span = event.instruction.statement if step.role in _IN_STATEMENT else step.span
    if span.source.is_system(span.file):
        return ""
    function = event.context.function
    names = dict.fromkeys([*functions, *(each.name for each in function.locals)], "_")
    names |= {each.name: f"${number}" for number, each in enumerate(function.parameters)}

    def anonymous(match: re.Match[str]) -> str:
        return '""' if match[0].startswith('"') else names.get(match[0], match[0])

    return _STRING_OR_NAME.sub(anonymous, span.source.locate(span).text)
