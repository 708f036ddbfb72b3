"""Says so where an alarm's way leads through operands that C does not put in order."""

from analyzer.checks.findings import Failure
from analyzer.checks.trace import Event
from analyzer.explain.slice_steps import SliceStep
from analyzer.explain.wording import place_of
from analyzer.ir.expressions import Choice
from analyzer.ir.instructions import Evaluate, Switch


def of_open_order(failure: Failure, steps: list[SliceStep]) -> str:
    for event in [failure.events[0], *[step.point.event for step in steps if step.shown]]:
        if _has_orders(event):
            return (
                f"The operands at {place_of(event.instruction.statement)} may affect each other,"
                " and C leaves their order open: if it matters, give each a statement of its own."
            )
    return ""


def _has_orders(event: Event) -> bool:
    """A probe changes no value, so it counts only if it is the event."""
    body, instruction = event.context.function.body, event.instruction
    return any(
        isinstance(each, Switch)
        and isinstance(each.value, Choice)
        and each.span is instruction.statement
        and (isinstance(instruction, Evaluate) or not each.value.probes)
        for each in body
    )
