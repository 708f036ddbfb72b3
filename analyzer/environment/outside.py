"""Code outside the analysis: calls to it, and calls from it."""

import re
from typing import Final, final

from analyzer.calls.interpreter import Interpreter, Model, Outside
from analyzer.calls.summaries import Body
from analyzer.checks.trace import Context
from analyzer.environment.arguments import Arguments, input_value
from analyzer.environment.masking_marks import call_operation
from analyzer.environment.reentry import Reentry
from analyzer.environment.stand_ins import MaskingCall, WeakFunction, change_given
from analyzer.ir.calls import handed_to_outside
from analyzer.ir.program import Function
from analyzer.ir.types import FloatType, IntType, PointerType
from analyzer.limits import CALLBACK_SHARES, CALLBACK_STEPS, MAX_OUTSIDE_VIEWS
from analyzer.memory.objects import CODE, HEAP, LOCAL, OUTSIDE, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.state import Register, State
from analyzer.numeric.integers import ZERO, constant
from analyzer.numeric.value import Value
from analyzer.semantics.instructions import CallStep
from analyzer.semantics.terminators import is_string

_CLOCK_INTRINSIC: Final = "__absint_wait_for_clock"
# The CMSIS names of instructions that touch no memory.
_HINTS: Final = ("__NOP", "__WFI", "__WFE", "__SEV", "__DSB", "__DMB", "__ISB")
# These call the constructors, which have run by then.
_INITIALIZERS: Final = ("__libc_init_array", "__do_global_ctors")
_REGISTERS_FOR_EXIT: Final = re.compile(r"_*(cxa_|aeabi_)?(atexit|at_quick_exit|on_exit)")
_MAY_EXIT: Final = ("error", "error_at_line")


class Callees:
    """What contracts say of the functions that have no body."""

    def check_arguments(self, step: CallStep, name: str, state: State) -> None:
        """Before the call."""

    def describe_result(self, step: CallStep, state: State) -> None:
        """After it, when the result is any value."""


@final
class Environment(Outside):
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self.machine = interpreter.machine
        self.models: dict[str, Model] = {}  # of functions that the program does not define
        self.overrides: dict[str, Model] = {_CLOCK_INTRINSIC: self._tick}  # even if it does
        if self.machine.request.clock_function:
            self.overrides[self.machine.request.clock_function] = self._tick
        self.wrappers: dict[Function, Model] = {}  # which call the body themselves
        self.never_called_back: list[Function] = []
        # All states in which checking mode saw outside code run, while that is of interest.
        self.views: list[State] | None = None
        self._library: list[Function] = []  # that is being served
        self._calling_back = Register(self.machine.space, ZERO)
        self._waits: list[State] = []  # where the running callback called outside code
        self._exits = False  # the program is ending
        self._bodies: dict[tuple[Function, ...], Body] = {}  # by the functions that are served
        self._callback_steps = 0  # in this pass
        self.arguments = Arguments(interpreter)
        self.callees = Callees()
        self._to_come: list[MemoryObject] | None = None  # callbacks that the text hands over
        self._weak = {f.name for f in self.machine.program.functions if f.weak and f.defined}
        functions = self.machine.program.functions
        self.destructors = [f for f in functions if f.defined and "destructor" in f.attributes]
        self._runs_at_exit = any(_REGISTERS_FOR_EXIT.fullmatch(f.name) for f in functions)
        self._exiting = {f.name for f in functions if f.noreturn or f.name in _MAY_EXIT}
        self._reentry = Reentry(self.machine, list(interpreter.runtime.statics.objects.values()))

        interpreter.call_out_to(self)

    def begin_pass(self) -> None:
        self.views = None
        self._waits, self._exits, self._callback_steps = [], False, 0
        self._set_library([])

    def hold_calls_to(self, callees: Callees) -> None:
        self.callees = callees

    def never_call_back(self, functions: list[Function]) -> None:
        self.never_called_back += functions

    def keep_views(self, first: State) -> None:
        self.views = [first]
        self.machine.space.invalidate_all()

    def take_views(self) -> list[State]:
        views, self.views = self.views, None
        return views or []

    def _set_library(self, functions: list[Function]) -> None:
        self._library = functions
        self._reentry.reset()
        self.machine.loans.watch(functions)
        self.machine.space.invalidate_all()

    def model_of(self, function: Function) -> Model | None:
        span, request = function.span, self.machine.request
        if function in self.wrappers:
            return self.wrappers[function]
        if function.name in self.overrides:
            return self.overrides[function.name]
        if not function.defined:
            operation = call_operation(function, request, self.machine.program.model)
            if operation is not None:
                return MaskingCall(self.machine, function.name, operation, self.give_any_result).run
            if function.name in _HINTS or function.name in _INITIALIZERS:
                return self._hint
        elif not span.source.is_system(span.file):
            return WeakFunction(self.interpreter, function).run if function.weak else None
        return self.models.get(function.name)

    def _hint(self, step: CallStep, state: State, into: list[State]) -> None:
        self.give_any_result(step, "", state)
        into.append(state)

    def _tick(self, step: CallStep, state: State, into: list[State]) -> None:
        machine = self.machine
        machine.product.tick(state)
        for index, argument in enumerate(step.arguments):
            type = step.instruction.arguments[index].type
            if not (isinstance(type, PointerType) and type.to_const):
                change_given(machine, state, argument.value)
        if machine.request.max_clock:
            assumption = f"the program runs for at most {machine.request.max_clock} clock ticks"
            machine.run.state_assumption(assumption, step.instruction.span)
        self.give_any_result(step, "", state)
        into.append(state)

    def give_any_result(self, step: CallStep, name: str, state: State) -> None:
        machine = self.machine
        if step.result is not None:
            owner, span = step.result.portions[0].owner, step.instruction.span
            value = input_value(
                machine, f"{name}()", owner.type, span, step.site.function, machine.run.checking
            )
            machine.store(state, step.result, value)
            if machine.run.checking and machine.run.event is not None:
                machine.run.event.writes[owner].mark_outside()

    def call_unknown(self, step: CallStep, name: str, state: State, into: list[State]) -> None:
        machine, escapes = self.machine, self.machine.escapes
        reenters = not name and bool(self._reentry.private) and bool(self._library)
        if machine.run.checking and machine.run.event is not None:
            self._state_call(step, name, reenters, state)
            machine.dma.note_call(step.site, name, [each.value for each in step.arguments])
            if name not in machine.run.event.unknown:
                machine.run.event.unknown.append(name)
        if machine.threads is not None:
            machine.threads.may_block(state, True)
        self.callees.check_arguments(step, name, state)
        handed: dict[MemoryObject, None] = {}
        for index, argument in enumerate(step.arguments):
            type = step.instruction.arguments[index].type
            if not isinstance(type, (IntType, FloatType)):
                self._synchronize(state, argument.value)
                value = argument.value
                if isinstance(type, PointerType) and type.to_const and isinstance(value, Pointer):
                    escapes.lend(state, value, type.target)
                else:
                    escapes.escape(state, value)
                    handed |= escapes.reachable(state, argument.value)
        for owner in handed:
            if owner.steady:
                escapes.forget(state, owner, False)
            if is_string(owner):
                machine.terminators.note_write(state, owner, True)
        state = self.run_outside(state, self._library if reenters else [])
        if name in self._exiting and self.destructors:
            self.exit(state.fork())
        for owner in handed:
            if owner.kind != OUTSIDE and not (owner.kind == HEAP and state.get(owner.key) is None):
                escapes.initialize(state, owner)
        self.give_any_result(step, name, state)
        self.callees.describe_result(step, state)
        into.append(state)

    def _state_call(self, step: CallStep, name: str, reenters: bool, state: State) -> None:
        machine, span = self.machine, step.instruction.span
        who = f"`{name}` has no body" if name else "a function pointer from outside is called"
        if name in self._weak:
            who = f"`{name}` is weak, and may be replaced"
        calls = "" if reenters else ", and calls only functions whose address it can reach"
        machine.run.state_assumption(
            f"{who}: it does not fail, returns any value, may change whatever it can reach{calls}",
            span,
        )
        if self.interpreter.runtime.statics.has_private_globals:
            message = "code that is not linked does not name the program's own variables"
            machine.run.findings.state_assumption("", message, span)
        if self.machine.threads is not None and self.machine.threads.is_masked(state):
            machine.run.state_assumption("outside code does not unmask interrupts", span)

    def _synchronize(self, state: State, value: Value) -> None:
        """Handlers may have changed what a value leads to."""
        done: dict[MemoryObject, None] = {}
        while self.machine.threads is not None:
            new = [o for o in self.machine.escapes.reachable(state, value) if o not in done]
            if not new:
                break
            for owner in new:
                done[owner] = None
                self.machine.threads.before_read(state, owner)

    def run_outside(self, state: State, functions: list[Function]) -> State:
        """Outside code does all that it may, which includes calling back, and calling these."""
        machine = self.machine
        self.havoc(state)
        calls_back = bool(functions or self.callbacks(state))
        if calls_back and self.is_calling_back(state):
            self.interpreter.summaries.pause(state)
            if machine.run.site is not None:
                assumption = "outside code does not call back while a callback is running"
                machine.run.state_assumption(assumption, machine.run.site.instruction.span)
            return state
        self.note_view(state)
        if calls_back:
            state.set(self._calling_back.key, constant(1))
            state = self._call_back(state, functions)
            state.set(self._calling_back.key, None)
        return state

    def _call_back(self, state: State, functions: list[Function]) -> State:
        """Following the callbacks afresh at each call costs their size times the number of calls,
        so past a budget they are summed up like a function."""
        run, interpreter = self.machine.run, self.interpreter
        weight = sum([interpreter.graph.weight(f) for f in functions + self.callbacks(state)])
        mark, before = interpreter.shares.open(), run.steps
        if self._callback_steps + weight < CALLBACK_STEPS * min(run.inlining(), CALLBACK_SHARES):
            state = self._serve(state, functions, True)
            self._callback_steps += run.steps - before
        elif functions and functions is self._library and self._reentry.enter(state):
            self.havoc(state)
        else:
            body = self._body(functions)
            if body.spent > CALLBACK_SHARES * CALLBACK_STEPS:
                self._hand_over_early(state)
            outcomes = interpreter.sum_up(body, state, [], None, False)
            state = outcomes[0][0] if outcomes else state
        interpreter.shares.close(mark, None)
        return state

    def _hand_over_early(self, state: State) -> None:
        """Each new callback costs a run of all the others. So those still to come are taken to be
        known already, which only adds executions."""
        if self._to_come is None:
            functions = handed_to_outside(self.machine.program.functions)
            self._to_come = [self.interpreter.runtime.statics.object_of(f) for f in functions]
        self.machine.escapes.admit(state, self._to_come)

    def _body(self, functions: list[Function]) -> Body:
        def serve(state: State) -> tuple[list[State], Context | None]:
            return [self._serve(state, functions, True)], None

        def own() -> list[MemoryObject]:
            return []

        key = tuple(functions)
        if key not in self._bodies:
            self._bodies[key] = Body(self.machine, serve, [], None, own, 0)
        return self._bodies[key]

    def note_view(self, state: State) -> None:
        if self.views is not None and self.machine.run.checking:
            self.interpreter.summaries.pause(state)

    def is_calling_back(self, state: State) -> bool:
        return self._calling_back.read(state) is not ZERO

    def see(self, state: State) -> None:
        if self.is_calling_back(state):
            self._waits.append(state.fork())
        if self.interpreter.summaries.is_running():
            return  # its state has copies in place of the program's objects
        if self.views is not None and self.machine.run.checking:
            self.views.append(state.fork())
            if len(self.views) > MAX_OUTSIDE_VIEWS:
                self.views = self.interpreter.iterator.thinned(self.views, MAX_OUTSIDE_VIEWS // 2)

    def exit(self, state: State) -> State:
        """The destructors run, and so do the functions that were registered for this."""
        if not (self.destructors or self._runs_at_exit):
            return state
        # They do so even if it is a callback that exits.
        outer = state.get(self._calling_back.key)
        if outer is not None and not self._exits:
            state.set(self._calling_back.key, None)
        exits, self._exits = self._exits, True
        state = self.run_outside(state, self.destructors)
        self._exits = exits
        state.set(self._calling_back.key, outer)
        return state

    def havoc(self, state: State) -> None:
        machine = self.machine
        machine.escapes.forget_outside(state)
        machine.havoc_exposed(state, True)

    def callbacks(self, state: State) -> list[Function]:
        found = [o.symbol for o in self.machine.escapes.escaped(state) if o.kind == CODE]
        return [
            symbol
            for symbol in found
            if isinstance(symbol, Function)
            and symbol.defined
            and symbol not in self.never_called_back
        ]

    def serve_library(self, state: State, functions: list[Function]) -> None:
        self.machine.run.move_to(None, None)
        self._set_library(functions)
        self._serve(state, functions, False)
        self._set_library([])

    def _serve(self, state: State, functions: list[Function], nested: bool) -> State:
        """Outside code calls these and the callbacks that it knows, in any order, any number of
        times. Returns the module invariant."""
        machine = self.machine

        def settle(current: State) -> None:
            if self.machine.threads is not None and not nested:
                self.machine.threads.between_calls(current)
            if not nested:
                machine.escapes.begin_call(current)
            self.havoc(current)

        def one_round(current: State) -> State:
            settle(current)
            if not nested:
                self._reentry.promise(current)
            for function in dict.fromkeys(functions + self.callbacks(current)):
                start = current.fork()
                if function not in functions:
                    start.set(self._calling_back.key, constant(1))
                results = self.enter(function, start)
                waits, self._waits = self._waits, []
                for wait in waits:
                    known = machine.escapes.escaped(wait)
                    machine.escapes.admit(current, [o for o in known if o.kind == CODE])
                if not results:  # a task never returns: other code runs while it waits
                    results = [self._without_locals(wait, current) for wait in waits]
                for result in results:
                    result.clear_notes()
                    result.set(self._calling_back.key, current.get(self._calling_back.key))
                    if not nested:
                        self.interpreter.runtime.heap.collect(result, current)
                    settle(result)
                    machine.product.join(current, result)
                if results:
                    self.havoc(current)  # of what has just escaped, the join knows even less
            if not nested:
                self._reentry.settle(current)
                settle(current)
            return current

        state.clear_notes()
        precision = machine.request.precision
        summaries = self.interpreter.summaries
        floor = summaries.catch_pauses()
        invariant = self.interpreter.iterator.fixpoint(state, one_round, precision, set())
        summaries.catch_pauses(floor)
        return invariant

    def _without_locals(self, state: State, before: State) -> State:
        """Drops what a function that is under way has and no other can reach."""
        for key in state.differences(before):
            slot = state.space.slots[key]
            if isinstance(slot, MemoryObject) and slot.kind == LOCAL and not slot.addressable:  # noqa: SIM102
                if before.get(key) is None:
                    self.machine.clear(state, slot)
        return state

    def enter(self, function: Function, state: State) -> list[State]:
        """Outside code calls a function, with any arguments."""
        interpreter, machine = self.interpreter, self.machine
        routine = interpreter.next_routine(function)
        self.arguments.give(routine, state)
        if function.result is not None:
            machine.loans.results.add(routine.object_of(function.result))
        results = interpreter.run(routine, state)
        for result in results:
            self.arguments.take_back(routine, result)
        return results
