"""Calls. Each is analyzed in its own context, as if inlined (paper, 5.4), until its place has used
up its share of steps or recursion is too deep. Then it is summed up with others."""

from collections.abc import Callable
from typing import final

from pyrsistent import plist
from pyrsistent.typing import PList

from analyzer.calls.arguments import (
    arguments_of,
    bind,
    converted,
    copy_result,
    parameters_of,
    same_representation,
)
from analyzer.calls.cache import Memos, memo_of
from analyzer.calls.shares import Shares, share_of, tells_calls_apart
from analyzer.calls.summaries import Body, CallSummaries
from analyzer.checks.findings import Site
from analyzer.checks.trace import Context
from analyzer.checks.violations import Reason, Violation
from analyzer.ir.calls import CallGraph, compatible
from analyzer.ir.program import Function
from analyzer.ir.types import IntType, Type, VoidType
from analyzer.iteration.iterator import Iterator
from analyzer.iteration.partitioning import Partitioning, outcome_of
from analyzer.iteration.routine import Routine, Runtime
from analyzer.limits import (
    CACHED_CALL_WEIGHT,
    HEAVY_CALL_WEIGHT,
    LIGHT_CALL_WEIGHT,
    RECURSION_FORKS,
    UNROLL_STEPS,
)
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, FOREIGN_NULL, WILD, Pointer, pointer_to
from analyzer.memory.raw import UNINITIALIZED, Indeterminate
from analyzer.memory.state import Recording, State
from analyzer.memory.storage import portable, stored
from analyzer.numeric.integers import ZERO, IntValue
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.dereference import VALID_OUTSIDE
from analyzer.semantics.expressions.node import Constant, Node
from analyzer.semantics.instructions import Caller, CallStep, Step, end_blocks
from analyzer.semantics.machine import Machine
from pytest_absint.common.kinds import BAD_POINTER, NULL_POINTER, UNSET

# Stands in for a call whose arguments are evaluated: appends the states after it.
Model = Callable[[CallStep, State, list[State]], None]


class Outside:
    """Whatever is called that is not analyzed from its body."""

    def model_of(self, function: Function) -> Model | None:
        raise NotImplementedError

    def is_calling_back(self, state: State) -> bool:
        raise NotImplementedError

    def see(self, state: State) -> None:
        """It runs while the program is in this state."""
        raise NotImplementedError

    def call_unknown(self, step: CallStep, name: str, state: State, into: list[State]) -> None:
        raise NotImplementedError


@final
class Interpreter(Caller):
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.runtime = Runtime(machine, self)
        self.graph = CallGraph()
        self.outside = Outside()
        self.iterator = Iterator(machine)
        self.stack: list[Routine] = []
        self.sites: PList[Site] = plist()  # the calls under way, innermost first
        self.policies: dict[Function, Partitioning] = {}
        self.routines: dict[tuple[Function, int], Routine] = {}
        self._depths: dict[Function, int] = {}
        # The steps and the forks before a recursion began.
        self._outermost: dict[Function, tuple[int, int]] = {}
        self._endless: set[Function] = set()  # whose recursion no pass could follow to its end
        self.shares = Shares(machine.run)
        self.summaries = CallSummaries(machine, self.runtime.heap, self._show_outside)
        # Calls during a callback have their own, since outside code behaves otherwise then.
        self._bodies: dict[tuple[Function, bool], Body] = {}
        self._memos: dict[Routine, Memos] = {}
        self._preludes: dict[Function, list[tuple[int, Step]]] = {}
        self._models: dict[Function, Model | None] = {}

    def call_out_to(self, outside: Outside) -> None:
        self.outside = outside

    def _show_outside(self, state: State) -> None:
        self.outside.see(state)

    def begin_pass(self) -> None:
        """Also after one that was abandoned."""
        self.iterator = Iterator(self.machine)
        self.stack, self.sites = [], plist()
        self._depths, self._memos = {}, {}
        self.shares = Shares(self.machine.run)
        self.summaries.begin_pass(self.iterator)
        for routine in self.routines.values():
            routine.begin_pass()

    def routine(self, function: Function, depth: int) -> Routine:
        """`depth` is negative for those that summaries run."""
        routine = self.routines.get((function, depth))
        if routine is None:
            if function not in self.policies:
                self.policies[function] = Partitioning(function)
            routine = Routine(self.runtime, function, self.policies[function])
            self.routines[(function, depth)] = routine
            for index, step in self._preludes.get(function, []):
                routine.stages[index].steps.insert(0, step)
        return routine

    def add_prelude(self, function: Function, index: int, step: Step) -> None:
        """It runs first in that block, in every call."""
        self._preludes.setdefault(function, []).append((index, step))
        for routine in self.routines.values():
            if routine.function is function:
                routine.stages[index].steps.insert(0, step)

    def next_routine(self, function: Function) -> Routine:
        """One that no call under way is using."""
        return self.routine(function, self._depths.get(function, 0))

    def _account(self, step: CallStep, function: Function) -> object:
        """Who pays for a call in its own context: its place, or for a heavy function, all its
        calls that are handed the same variables."""
        if self.graph.weight(function) < HEAVY_CALL_WEIGHT:
            return step.site, function
        pointers = [node.value for node in step.arguments if isinstance(node.value, Pointer)]
        owners = [target.owner for pointer in pointers for target in pointer.targets]
        return function, tuple([owner for owner in owners if tells_calls_apart(owner)])

    def _is_optional(self, function: Function) -> bool:
        """Whether its calls come to an end without a summary."""
        return not self._depths.get(function) and not self.graph.is_recursive(function)

    def _is_summed_up(
        self, step: CallStep, function: Function, state: State, account: object
    ) -> bool:
        run, depth = self.machine.run, self._depths.get(function, 0)
        body = self._bodies.get((function, self.outside.is_calling_back(state)))
        if body is not None and body.running is not None:
            return True
        if body is not None and body.shares_copies and self._is_optional(function):
            return False
        if self.summaries.is_running() and self.graph.is_recursive(function):
            return True
        if depth:
            limit = self.routine(function, 0).precision.recursion_depth
            deeper, allowance = limit * min(run.plan.unroll_factor, 64), UNROLL_STEPS
            steps, forks = self._outermost[function]
            ends = _may_end_within(step.arguments, limit * 64, run.forks - forks)
            if ends and function not in self._endless:
                limit, allowance = deeper, run.plan.allowance
            if depth >= limit or run.steps - steps > allowance or run.over_budget:
                self._endless.update([] if ends else [function])
                return True
        if self.graph.weight(function) < LIGHT_CALL_WEIGHT:
            return False
        hasty = self.iterator.hasty or function in self._endless
        return self.shares.is_spent(account, function, hasty)

    def call(self, step: CallStep, state: State, into: list[State]) -> None:
        machine = self.machine
        callee = portable(step.callee.pointer(machine, state))  # outside code has no name
        assert isinstance(callee, Pointer)
        for argument in step.arguments:
            argument.evaluate(machine, state)
        functions = self._targets(step, callee)
        unknown = bool(callee.flags & (FOREIGN | WILD)) or callee.address is not None
        if len(functions) == 1 and not unknown:
            if callee.only_target() is None:
                step.callee.refine(machine, state, self._pointer_to(functions[0]))
            self.invoke(step, functions[0], state, into)
        elif functions or unknown:
            with machine.run.calling():  # one callee's failure ends no other's executions
                self._call_each(step, functions, unknown, state, into)
        else:
            machine.run.recover()
            if step.result is not None:
                machine.store(
                    state, step.result, machine.arbitrary(step.result.portions[0].owner.type)
                )
            into.append(state)

    def _pointer_to(self, function: Function) -> Pointer:
        return pointer_to(self.runtime.statics.object_of(function))

    def _call_each(
        self,
        step: CallStep,
        functions: list[Function],
        unknown: bool,
        state: State,
        into: list[State],
    ) -> None:
        machine = self.machine
        for function in functions:
            case = state.fork()
            if step.callee.refine(machine, case, self._pointer_to(function)):
                with machine.run.in_cases():
                    self.invoke(step, function, case, into)
        if unknown:
            self.outside.call_unknown(step, "", state, into)

    def _targets(self, step: CallStep, callee: Pointer) -> list[Function]:
        machine, span = self.machine, step.instruction.span
        functions: list[Function] = []
        reason: Reason | None = None
        wrong: MemoryObject | None = None
        for target in callee.targets:
            symbol = target.owner.symbol
            if not isinstance(symbol, Function) or target.offset is not ZERO:
                reason, wrong = Reason.DATA_AS_CODE, target.owner
            elif _accepts(symbol, step):
                functions.append(symbol)
            else:
                reason, wrong = Reason.WRONG_SIGNATURE, target.owner
                # The call usually works, so its code is analyzed too.
                functions.append(symbol)
        if callee.flags & (DANGLING | WILD) or callee.address is not None:
            reason = Reason.NO_FUNCTION
        if reason is not None:
            certain = len(callee.targets) == 1 and callee.only_target() is not None
            name = "" if wrong is None else wrong.name
            violation = Violation(BAD_POINTER, reason, [step.callee], name=name, owner=wrong)
            machine.run.fail(violation, span, certain)
        if callee.null is not None or callee.is_null():
            violation = Violation(NULL_POINTER, Reason.NULL_FUNCTION, [step.callee])
            machine.run.fail(violation, span, callee.is_null())
        if callee.flags & (FOREIGN | FOREIGN_NULL):
            machine.run.assume(NULL_POINTER, span, VALID_OUTSIDE)
            machine.run.assume(BAD_POINTER, span, VALID_OUTSIDE)
        return functions

    def invoke(self, step: CallStep, function: Function, state: State, into: list[State]) -> None:
        """The arguments have been evaluated."""
        if function not in self._models:
            self._models[function] = self.outside.model_of(function)
        model = self._models[function]
        if model is not None:
            model(step, state, into)
        elif function.defined:
            self.call_body(step, function, state, into)
        else:
            self.outside.call_unknown(step, function.name, state, into)

    def call_body(
        self, step: CallStep, function: Function, state: State, into: list[State]
    ) -> None:
        mark, account = self.shares.open(), self._account(step, function)
        summed = self._is_summed_up(step, function, state, account)
        if summed and self._call_summed_up(step, function, state, into):
            self.machine.run.cut_short.update([] if function in self._endless else [function])
            self.shares.close(mark, None)
        else:
            self._call_in_context(step, self.next_routine(function), state, into)
            self.shares.close(mark, account)

    def _call_in_context(
        self, step: CallStep, routine: Routine, state: State, into: list[State]
    ) -> None:
        bind(self.machine, state, step, routine)
        outer = self.sites
        self.sites = outer.cons(step.site)
        results = self.run(routine, state)
        self.sites = outer
        if len(results) > 1:
            results = self._grouped(step, routine, results)
        for result in results:
            self._return(step, routine, result)
        into.extend(results)

    def _call_summed_up(
        self, step: CallStep, function: Function, state: State, into: list[State]
    ) -> bool:
        """False if it needs a context of its own after all."""
        machine, body = self.machine, self._body(function, self.outside.is_calling_back(state))
        arguments = arguments_of(machine, state, step, function)
        results = []
        outcomes = self.sum_up(body, state, arguments, step.site, self._is_optional(function))
        if outcomes is None:
            return False
        for result, value in outcomes:
            if step.result is not None:
                before: Type = VoidType()
                if value is not None and body.result is not None:
                    before, value = body.result.type, self._returned(step, function, value)
                    if machine.run.checking:
                        machine.run.record(machine.whole(body.result), value, False)
                after = step.result.portions[0].owner.type
                value = converted(machine, value or UNINITIALIZED, before, after)
                machine.store(result, step.result, value)
            results.append(result)
        apart = len(results) < 2 or (step.tested and machine.partitioning)
        into.extend(results if apart else [self.iterator.merged(results)])
        return True

    def sum_up(
        self, body: Body, state: State, arguments: list[Value], site: object, optional: bool
    ) -> list[tuple[State, Value | None]] | None:
        outer, self.sites = self.sites, plist()
        results = self.summaries.call(body, state, arguments, site, optional)
        self.sites = outer
        return results

    def _body(self, function: Function, calling_back: bool) -> Body:
        body = self._bodies.get((function, calling_back))
        if body is None:
            routine, variable = self.routine(function, -1 - calling_back), function.result

            def run(state: State) -> tuple[list[State], Context | None]:
                context = self.machine.run.enter(function)
                return self._run_body(routine, state), context

            def own() -> list[MemoryObject]:
                return [] if self.machine.threads is None else list(routine.objects.values())

            parameters = [routine.object_of(each) for each in parameters_of(function)]
            has_result = variable is not None and variable.type.size > 0
            result = routine.object_of(variable) if variable is not None and has_result else None
            body = Body(self.machine, run, parameters, result, own, share_of(function))
            self._bodies[(function, calling_back)] = body
        return body

    def _return(self, step: CallStep, routine: Routine, state: State) -> None:
        machine, variable = self.machine, routine.function.result
        if variable is not None and variable.type.size > 0:
            owner = routine.object_of(variable)
            if step.result is not None:
                value = stored(state, owner)
                if isinstance(value, Indeterminate):
                    value = self._returned(step, routine.function, value)
                    machine.product.replace(state, owner, value)
                copy_result(machine, state, machine.whole(owner), step.result)
            machine.clear(state, owner)
        elif step.result is not None:
            machine.store(state, step.result, machine.arbitrary(step.result.portions[0].owner.type))

    def _returned(self, step: CallStep, function: Function, value: Value) -> Value:
        """The caller uses it."""
        if not isinstance(value, Indeterminate):
            return value
        machine, type = self.machine, function.signature.result
        certain = value.value is None and len(self.policies[function].flow.exit.predecessors) == 1
        violation = Violation(UNSET, Reason.NO_RESULT, [], name=function.name)
        machine.run.fail(violation, step.instruction.span, certain)
        anything = machine.arbitrary(type)
        return JOIN.values(value.value or anything, anything, type.size * 8)

    def _grouped(self, step: CallStep, routine: Routine, results: list[State]) -> list[State]:
        """Keep apart the outcomes that the caller is about to tell apart by the result."""
        iterator, variable = self.iterator, routine.function.result
        if self.stack and iterator.limit(self.stack[-1], False) > 1:
            return results
        if not step.tested or variable is None or not self.machine.partitioning:
            return [iterator.merged(results)]
        key = routine.object_of(variable).key
        groups: dict[int, list[State]] = {}
        for result in results:
            groups.setdefault(outcome_of(result.get(key)), []).append(result)
        return [iterator.merged(group) for group in groups.values()]

    def run(self, routine: Routine, state: State) -> list[State]:
        """From bound parameters to the states in which only its result is left of its locals."""
        run = self.machine.run
        with run.calling():
            light = self.graph.weight(routine.function) < CACHED_CALL_WEIGHT
            if light or self.summaries.is_running():
                run.enter(routine.function)
                return self._run_body(routine, state)
            return self._run_or_reuse(routine, state)

    def _run_or_reuse(self, routine: Routine, state: State) -> list[State]:
        machine = self.machine
        memos = self._memos.get(routine)
        if memos is None:
            memos = self._memos[routine] = Memos()
        state.clear_notes()
        memo = memos.find(state, machine.run.checking)
        if memo is not None:
            machine.run.spend(len(memo.inputs.keys) // 16)
            machine.run.link(memo.context)
            return memo.apply(state)
        context = machine.run.enter(routine.function)
        if not memos.worth_recording():
            return _without_notes(self._run_body(routine, state))
        before = state.fork()
        with Recording(machine.space) as recording:
            results = _without_notes(self._run_body(routine, state))
        memos.add(memo_of(before, recording, results, context))
        return results

    def _run_body(self, routine: Routine, state: State) -> list[State]:
        machine, function = self.machine, routine.function
        depth = self._depths.get(function, 0)
        if depth == 0:
            self._outermost[function] = (machine.run.steps, machine.run.forks)
        self._depths[function] = depth + 1
        self.stack.append(routine)
        results = self.iterator.run_body(routine, state)
        self.stack.pop()
        self._depths[function] = depth
        machine.run.move_to(machine.run.site, None)
        for result in results:
            for blocks in routine.blocks.values():
                end_blocks(machine, result, blocks)
            for symbol, owner in routine.objects.items():
                if owner.addressable:
                    machine.end_lifetime(result, owner)
                elif symbol is not function.result:
                    machine.clear(result, owner)
        return results


def _without_notes(states: list[State]) -> list[State]:
    for state in states:
        state.clear_notes()
    return states


def _accepts(function: Function, step: CallStep) -> bool:
    call = step.instruction
    direct = isinstance(step.callee, Constant)
    if not direct and not compatible(call.signature, function.signature):
        return False
    if not function.defined:
        return True
    if call.result is not None and not _passes_as(function.signature.result, call.result.type):
        return False
    parameters = function.parameters
    if len(call.arguments) < len(parameters):
        return False
    return all(_passes_as(call.arguments[i].type, p.type) for i, p in enumerate(parameters))


def _passes_as(given: Type, wanted: Type) -> bool:
    if isinstance(given, IntType) and isinstance(wanted, IntType):
        return given.size == wanted.size
    return same_representation(given, wanted)


def _may_end_within(arguments: list[Node], depth: int, forks: int) -> bool:
    """A recursion has an end in sight if it is over a known integer, or over known data."""
    numbers = [node.value for node in arguments if isinstance(node.value, IntValue)]
    if not numbers:
        return forks <= RECURSION_FORKS
    return any([number.hi - number.lo <= depth for number in numbers])
