"""Loops that wait for a function which the program does not call, such as a vendor's callback.

Such a function is assumed not to run during `main`. Where that alone keeps a loop from going on,
the assumption is plainly wrong: the function then runs at the loop's head, and the pass restarts.
"""

from typing import final

from analyzer.checks.findings import Site
from analyzer.checks.trace import Access, Context, Event
from analyzer.environment.outside import Environment
from analyzer.ir.expressions import AddressOf
from analyzer.ir.flow import Block, Flow, Loop
from analyzer.ir.instructions import Branch, Instruction, Switch
from analyzer.ir.program import Function
from analyzer.ir.references import References, written_places
from analyzer.ir.symbols import Symbol
from analyzer.ir.walk import base_variable, evaluated, subexpressions
from analyzer.iteration.routine import CompiledBlock
from analyzer.memory.objects import LOCAL, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.semantics.instructions import Step
from analyzer.semantics.machine import Machine


@final
class _Pause(Step):
    """At a loop's head. With no functions it only notes the state, as one that they may see."""

    def __init__(self, site: Site, environment: Environment) -> None:
        super().__init__(site)
        self.environment = environment
        self.holds = True
        self.functions: list[Function] = []

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        if self.functions:
            state = self.environment.run_outside(state, self.functions)
        else:
            self.environment.note_view(state)
        into.append(state)


@final
class _Stall:
    """A test in a loop that has only ever gone one way."""

    def __init__(self, function: Function, loop: Loop, exits: bool) -> None:
        self.function = function
        self.loop = loop
        self.exits = exits  # the other way leaves the loop
        self.causes: dict[MemoryObject, None] = {}


@final
class Waits:
    def __init__(self, environment: Environment, references: References) -> None:
        self._environment = environment
        self._interpreter = environment.interpreter
        self._references = references
        self._pauses: dict[Block, _Pause] = {}
        self._arrivals: dict[CompiledBlock, int] = {}
        self._stalls: list[_Stall] = []
        self._assigned: dict[Function, set[Symbol]] = {}
        self._blocks: dict[Function, dict[Instruction, Block]] = {}
        self.enders: dict[Function, None] = {}

    def watch_endless_loops(self, functions: list[Function]) -> None:
        """A program spends its time there, so outside code sees those states."""
        for function in functions:
            if any(not loop.exits for loop in Flow(function).loops):
                for loop in self._interpreter.routine(function, 0).flow.loops:
                    if not loop.exits:
                        self._pause(function, loop)

    def begin(self) -> None:
        routines = self._interpreter.routines.values()
        self._arrivals = {stage: stage.arrivals for each in routines for stage in each.stages}

    def end(self, polls: bool) -> None:
        """Finds the stalls since `begin`. With `polls`, also tests that do not leave their loop."""
        reached = {
            stage.block
            for routine in self._interpreter.routines.values()
            for stage in routine.stages
            if stage.arrivals > self._arrivals.get(stage, 0)
        }
        self._stalls = []
        written: set[MemoryObject] | None = None
        events = self._environment.machine.run.findings.trace.events
        for event in events:
            if not isinstance(event.instruction, (Branch, Switch)):
                continue
            block = self._block_of(event)
            stall = self._stall_at(event, block, reached)
            if stall is None or not (stall.exits or polls):
                continue
            if written is None:
                written = {o for each in events for a in each.writes.values() for o in a.portions}
            for access in _shared_reads(event):
                for owner in access.portions:
                    if stall.exits or _is_clear(access) or owner not in written:
                        stall.causes[owner] = None
            if stall.causes:
                self._stalls.append(stall)

    def _stall_at(self, event: Event, block: Block, reached: set[Block]) -> _Stall | None:
        loop = block.loop
        missed = [each for each in block.successors if each not in reached]
        if loop is not None and any(each not in loop.inside for each in block.successors):
            # The code after the loop may be reached by a way around it.
            reads = list(event.reads.values())
            spins = loop.head.label in event.context.widened and all(map(_is_fixed, reads))
            if spins or any(each not in loop.inside for each in missed):
                return _Stall(event.context.function, loop, True)
        place: Event | None = event if missed else None
        while place is not None:
            loop = self._block_of(place).loop
            while loop is not None:
                if reached.isdisjoint(loop.exits):
                    return _Stall(place.context.function, loop, False)
                loop = loop.outer
            place = place.context.caller
        return None

    def _block_of(self, event: Event) -> Block:
        function = event.context.function
        if function not in self._blocks:
            self._blocks[function] = {
                instruction: block
                for block in self._interpreter.policies[function].flow.blocks
                for instruction in [block.label, *block.instructions, block.end]
                if instruction is not None
            }
        return self._blocks[function][event.instruction]

    def release(self, candidates: list[Function]) -> bool:
        """Lets those run at each stall that can end it. Whether there are any new ones."""
        grew = False
        writes = {f: self._writes(f) for f in candidates} if self._stalls else {}
        for stall in self._stalls:
            causes = {owner.symbol or owner for owner in stall.causes}
            others = [f for f in candidates if stall.function not in self._references.closure([f])]
            enders = [f for f in others if not causes.isdisjoint(writes[f])]
            if not enders:
                continue
            pause = self._pause(stall.function, stall.loop)
            if stall.exits and not grew and all(f in pause.functions for f in enders):
                # They may need others to have run first.
                named = set(self._references.closure(enders))
                enders = [f for f in others if not named.isdisjoint(writes[f])]
            new = [f for f in enders if f not in pause.functions]
            pause.functions = pause.functions + new
            self.enders |= dict.fromkeys(new)
            grew = grew or bool(new)
        return grew

    def _pause(self, function: Function, loop: Loop) -> _Pause:
        head = loop.head
        if head not in self._pauses:
            assert head.label is not None
            self._pauses[head] = _Pause(Site(head.label, function), self._environment)
            self._interpreter.add_prelude(function, head.index, self._pauses[head])
        return self._pauses[head]

    def _writes(self, function: Function) -> set[Symbol | MemoryObject]:
        """What its text may assign, and what it was seen to write through pointers."""
        found: set[Symbol | MemoryObject] = set()
        for callee in self._references.functions_from([function]):
            if callee not in self._assigned:
                self._assigned[callee] = _assigned_or_lent(callee)
            found.update(self._assigned[callee])
        entries = self._environment.machine.run.findings.trace.entries
        for event in _events_under([each for each in entries if each.function is function]):
            for access in event.writes.values():
                if not access.outside:
                    found.update([owner.symbol or owner for owner in access.portions])
        return found


def _assigned_or_lent(function: Function) -> set[Symbol]:
    places = [place for instruction in function.body for place in written_places(instruction)]
    for part in subexpressions(
        [e for instruction in function.body for e in evaluated(instruction)]
    ):
        if isinstance(part, AddressOf):
            places.append(part.place)
    variables = [base_variable(place) for place in places]
    return {each for each in variables if each is not None and each.static and not each.const}


def _events_under(contexts: list[Context]) -> list[Event]:
    events: list[Event] = []
    seen, waiting = set(contexts), list(contexts)
    while waiting:
        for event in waiting.pop().events.values():
            events.append(event)
            waiting += [callee for callee in event.callees if callee not in seen]
            seen.update(event.callees)
    return events


def _shared_reads(test: Event) -> list[Access]:
    """The reads of other memory than locals that a test depends on, within its own call."""
    events, followed = [test], {test}
    found: list[Access] = []
    while events:
        event = events.pop()
        inner = [a for each in _events_under(event.callees) for a in each.reads.values()]
        for access in [*event.reads.values(), *inner]:
            if any(owner.kind != LOCAL or owner.addressable for owner in access.portions):
                found.append(access)
        read = {o for access in event.reads.values() for o in access.portions if o.kind == LOCAL}
        for other in test.context.events.values() if read else []:
            feeds = any(not read.isdisjoint(access.portions) for access in other.writes.values())
            if feeds and other not in followed:
                followed.add(other)
                events.append(other)
    return found


def _is_clear(access: Access) -> bool:
    return access.value is ZERO or (isinstance(access.value, Pointer) and access.value.is_null())


def _is_fixed(access: Access) -> bool:
    return _is_clear(access) or (isinstance(access.value, IntValue) and access.value.is_constant)
