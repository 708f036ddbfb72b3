"""What callbacks do during a call to outside code, for programs that make many such calls.

Following the callbacks afresh at each call costs their size times the number of calls. Past a
budget, an invariant that was found for one call serves every later call that it includes.
"""

from collections.abc import Callable
from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.domains.interface import Pack
from analyzer.ir.expressions import Place
from analyzer.ir.instructions import Assembly, Assign, Clear
from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol
from analyzer.ir.walk import base_variable
from analyzer.limits import CACHED_CALLBACK_INVARIANTS, EXACT_CALLBACK_STEPS
from analyzer.memory.objects import HEAP, LOCAL, STATIC, MemoryObject, ObjectSet
from analyzer.memory.state import Recording, Register, Slot, State
from analyzer.memory.widening import Widening
from analyzer.numeric.value import Value
from analyzer.semantics.assembly import writes_memory


@final
class _Summary:
    def __init__(
        self, invariant: State, functions: list[Function], checked: bool, recording: Recording
    ) -> None:
        self.invariant = invariant
        self.functions = functions
        self.checked = checked
        self.made = invariant.space.new_token()
        self.recording = recording  # of all that the callbacks touched
        self.shared: list[int] = []  # it holds for any values of these within the invariant
        self.fixed: dict[int, Value | None] = {}  # and for exactly these values of the others
        self.packs: list[int] = []
        self.written: list[Slot] = []

    def fits(self, state: State) -> bool:
        for key, old in self.fixed.items():
            new = state.get(key)
            if old is not new and (old is None or new is None or not old.same(new)):
                return False
        return state.space.is_current(self.recording.keys, self.made)

    def projection(self, state: State) -> State:
        result = self.invariant.fork()
        for key in self.shared:
            result.set(key, state.get(key))
        for key in self.packs:
            result.set(key, None)
        return result


@final
class CallbackInvariants:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self.machine = interpreter.machine
        self._items: list[_Summary] = []
        self._spent = 0
        self._since = 0
        self._widening: Widening | None = None
        self._assigned: dict[Function, set[Symbol] | None] = {}

    def after(
        self, state: State, functions: list[Function], serve: Callable[[State], State]
    ) -> State:
        """`serve` finds the invariant of calling `functions` and the callbacks."""
        machine = self.machine
        if not machine.space.is_current([], self._since):
            self._items, self._spent, self._widening = [], 0, None
            self._since = machine.space.new_token()
        if self._spent < EXACT_CALLBACK_STEPS * machine.run.plan.patience:
            before = machine.run.steps
            state = serve(state)
            self._spent += machine.run.steps - before
            return state
        state.clear_notes()
        summary = self._find(state, functions) or self._compute(state, functions, serve)
        for slot in summary.written:
            if isinstance(slot, MemoryObject):
                machine.product.replace(state, slot, summary.invariant.get(slot.key))
                machine.run.record_change(slot, True)
            else:
                state.set(slot.key, summary.invariant.get(slot.key))
        return state

    def _find(self, state: State, functions: list[Function]) -> _Summary | None:
        machine = self.machine
        for summary in reversed(self._items):
            usable = summary.functions == functions and (
                summary.checked or not machine.run.checking
            )
            if usable and summary.fits(state):  # noqa: SIM102
                if not machine.product.join(summary.invariant.fork(), summary.projection(state)):
                    return summary
        return None

    def _compute(
        self, state: State, functions: list[Function], serve: Callable[[State], State]
    ) -> _Summary:
        machine, space = self.machine, state.space
        entry = self._widened(state)
        with Recording(space) as recording:
            invariant = serve(entry.fork())
        summary = _Summary(invariant, functions, machine.run.checking, recording)
        assigned = self._assigned_by(functions, invariant)
        for key in recording.keys:
            slot = space.slots[key]
            if isinstance(slot, Pack):
                summary.packs.append(key)
                continue
            if isinstance(slot, MemoryObject) and not (slot.addressable or slot.holds_pointers):
                if slot.kind == LOCAL:
                    continue
                if slot.kind == STATIC and assigned is not None and slot.symbol not in assigned:
                    summary.shared.append(key)
                    continue
            if _is_shared(slot):
                summary.shared.append(key)
            else:
                summary.fixed[key] = state.get(key)
            summary.written.append(slot)
        self._items = [*self._items[1 - CACHED_CALLBACK_INVARIANTS :], summary]
        return summary

    def _widened(self, state: State) -> State:
        """With no relations, and with the shared values of the last summary."""
        machine, entry = self.machine, state.fork()
        for pack in machine.product.packs:
            entry.set(pack.key, None)
        if not self._items:
            return entry
        if self._widening is None:
            self._widening = self.interpreter.iterator.widening(machine.request.precision, set())
        last, result = self._items[-1], entry.fork()
        for key in last.shared:
            result.set(key, last.invariant.get(key))
        machine.product.join(result, entry, self._widening)
        self._widening.next_round()
        for pack in machine.product.packs:
            result.set(pack.key, None)
        return result

    def _assigned_by(self, functions: list[Function], state: State) -> set[Symbol] | None:
        """The variables that these and the callbacks assign by name; None for any."""
        escaped = [owner.symbol for owner in self.machine.escapes.escaped(state)]
        waiting = functions + [symbol for symbol in escaped if isinstance(symbol, Function)]
        seen: set[Function] = set()
        result: set[Symbol] = set()
        while waiting:
            function = waiting.pop()
            if function not in seen:
                seen.add(function)
                if function not in self._assigned:
                    self._assigned[function] = _assigned_in(function)
                own = self._assigned[function]
                if own is None:
                    return None
                result |= own
                waiting += self.interpreter.graph.callees(function)
        return result


def _is_shared(slot: Slot) -> bool:
    if isinstance(slot, MemoryObject):
        return slot.kind in (STATIC, HEAP)
    return isinstance(slot, Register) and isinstance(slot.default, ObjectSet)


def _assigned_in(function: Function) -> set[Symbol] | None:
    places: list[Place] = []
    for instruction in function.body:
        if isinstance(instruction, (Assign, Clear)):
            places.append(instruction.place)
        elif isinstance(instruction, Assembly):
            if writes_memory(instruction):
                return None
            places += instruction.outputs
    variables = [base_variable(place) for place in places]
    return {variable for variable in variables if variable is not None}
