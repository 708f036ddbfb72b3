"""The part of a program that its remaining alarms depend on, roughly and cheaply."""

from typing import final

from analyzer.checks.findings import Failure, Findings
from analyzer.checks.trace import Context, Event
from analyzer.ir.instructions import Branch, Switch
from analyzer.ir.program import Function
from analyzer.limits import FOCUS_DISTANCE
from analyzer.memory.objects import MemoryObject
from analyzer.memory.raw import pointer_in


@final
class Focus:
    """Follows data back from the alarms, object by object and regardless of order. The tests of
    each function on the way count too."""

    def __init__(self, findings: Findings, failures: list[Failure], reach: int = 0) -> None:
        self.failures = failures
        self.events: dict[Event, int] = {}  # nearest first, each with its distance
        self.objects: dict[MemoryObject, int] = {}
        self.functions: dict[Function, int] = {}
        writers: dict[MemoryObject, list[Event]] = {}
        for event in findings.trace.events:
            for access in event.writes.values():
                for owner in access.portions:
                    writers.setdefault(owner, []).append(event)
        contexts: set[Context] = set()
        wave = [event for failure in failures for event in failure.events]
        for distance in range(reach or FOCUS_DISTANCE):
            following: list[Event] = []
            for event in wave:
                if event in self.events:
                    continue
                self.events[event] = distance
                context = event.context
                if context not in contexts:
                    contexts.add(context)
                    self.functions.setdefault(context.function, distance)
                    following.extend(filter(_is_test, context.events.values()))
                    if context.caller is not None:
                        following.append(context.caller)
                for access in event.reads.values():
                    for owner in access.portions:
                        if owner not in self.objects:
                            self.objects[owner] = distance
                            following.extend(writers.get(owner, []))
            wave = following
            if not wave:
                break

    def pointees(self) -> dict[MemoryObject, None]:
        """Its objects, and those that its pointers lead to."""
        found = dict.fromkeys(self.objects)
        values = [value for failure in self.failures for value in failure.culprits.values()]
        for value in [*values, *[each.value for e in self.events for each in e.reads.values()]]:
            pointer = pointer_in(value)
            for target in [] if pointer is None else pointer.targets:
                found[target.owner] = None
        return found


def _is_test(event: Event) -> bool:
    return isinstance(event.instruction, (Branch, Switch))
