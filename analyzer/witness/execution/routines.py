"""A function's instructions, compiled stretch by stretch as runs get to them."""

from collections.abc import Callable
from typing import Final, Protocol

from analyzer.ir import instructions as ins
from analyzer.ir.expressions import IntConstant, Named
from analyzer.ir.program import Function
from analyzer.ir.types import IntType
from analyzer.ir.walk import evaluated, subexpressions
from analyzer.limits import MAX_STACK_BYTES
from analyzer.witness.execution import places, terms
from analyzer.witness.execution.arithmetic import Frame
from analyzer.witness.execution.endings import Ended, Inexact
from analyzer.witness.execution.expressions import Expressions
from analyzer.witness.execution.memory import LOCAL, Block, Pointer, Value
from analyzer.witness.execution.places import is_plain
from analyzer.witness.execution.terms import TracedInt

Step = Callable[[Frame], object]
Exit = Callable[[Frame], int]  # gives the position to go on from
RETURNED: Final = -1
_PARTS_PER_STEP: Final = 4
_CASES_TRIED: Final = 64


class Machine(places.Machine, Protocol):
    def call(self, call: ins.Call, callee: Pointer, arguments: list[Value]) -> Value: ...


class Edge:
    """One way out of a branch."""

    def __init__(self, function: Function, position: int) -> None:
        self.function = function
        self.position = position


def on_stack(frame: Frame, name: str, size: int) -> Pointer:
    if size > MAX_STACK_BYTES:
        raise Inexact("the stack may overflow")
    frame[-1] = [*(frame[-1] or ()), Block(name, LOCAL, size)]
    return Pointer(frame[-1][-1], 0)


class Routine:
    def __init__(self, machine: Machine, function: Function, body: list[ins.Instruction]) -> None:
        self.function = function
        self.slots = {variable: slot for slot, variable in enumerate(function.locals)}
        self.blocks = [slot for v, slot in self.slots.items() if v.address_taken]
        self._machine = machine
        self._run = machine.run
        self._body = body
        self._expressions = Expressions(machine, self.slots)
        self._labels = {label: at for at, label in enumerate(body) if type(label) is ins.Label}
        self._stretches: dict[int, tuple[list[Step], Exit, int]] = {}
        self.left_by: ins.Return | None = None  # in the latest call

    def frame(self) -> Frame:
        """Its last item is the list of blocks that were allocated on the stack."""
        return [None] * (len(self.slots) + 1)

    def execute(self, frame: Frame) -> None:
        run, stretches, position = self._run, self._stretches, 0
        while position != RETURNED:
            steps, exit, cost = stretches.get(position) or self._compile(position)
            run.steps += cost
            if run.steps > run.checkpoint:
                run.review()
            for step in steps:
                step(frame)
            position = exit(frame)
        for block in [*[frame[slot] for slot in self.blocks], *(frame[-1] or ())]:
            if block is not None:
                block.end()

    def _compile(self, start: int) -> tuple[list[Step], Exit, int]:
        steps: list[Step] = []
        exit: Exit | None = None
        position, parts = start, 0
        while exit is None:
            instruction = self._body[position]
            parts += 1 + len(subexpressions(evaluated(instruction)))
            try:
                exit = self._exit(instruction, position)
                if exit is None and type(instruction) is not ins.Label:
                    steps.append(self._step(instruction))
            except Inexact as error:
                exit = _raising(error)
            position += 1
        stretch = self._stretches[start] = (steps, exit, 1 + parts // _PARTS_PER_STEP)
        return stretch

    def _exit(self, instruction: ins.Instruction, position: int) -> Exit | None:
        if isinstance(instruction, ins.Branch):
            return self._branch(instruction)
        if isinstance(instruction, ins.Jump):
            target, interrupts = self._labels[instruction.target], self._machine.interrupts
            if interrupts.handlers and target < position and self.function.name == "main":
                strike = interrupts.point(instruction.span)
                return lambda frame: strike() or target
            if {type(each) for each in self._body[target:position]} == {ins.Label}:
                return _raising(Ended("the program waits forever"))
            return lambda frame: target
        if isinstance(instruction, ins.Switch):
            return self._switch(instruction)
        if isinstance(instruction, ins.Return):
            return lambda frame: self._return(instruction)
        if isinstance(instruction, ins.Halt):
            return _raising(Ended("the program stops"))
        return None

    def _return(self, instruction: ins.Return) -> int:
        self.left_by = instruction
        return RETURNED

    def _branch(self, branch: ins.Branch) -> Exit:
        run, test = self._run, self._expressions.value(branch.condition)
        targets = (self._labels[branch.otherwise], self._labels[branch.then])
        edges = (Edge(self.function, targets[0]), Edge(self.function, targets[1]))

        def code(frame: Frame) -> int:
            outcome = test(frame)
            edge, hits = edges[outcome], run.hits
            hits[edge] = hits.get(edge, 0) + 1
            if type(outcome) is TracedInt:
                run.fork(edges[1 - outcome], outcome)
            return edge.position

        return code

    def _switch(self, switch: ins.Switch) -> Exit:
        run, value_of = self._run, self._expressions.value(switch.value)
        cases = [(lo, hi, Edge(self.function, self._labels[to])) for lo, hi, to in switch.cases]
        default = Edge(self.function, self._labels[switch.default])
        singles = {lo: edge for lo, hi, edge in cases if lo == hi}
        ranges = [case for case in cases if case[0] != case[1]]

        def code(frame: Frame) -> int:
            value = value_of(frame)
            taken = singles.get(value) or next(
                (edge for lo, hi, edge in ranges if lo <= value <= hi), default
            )
            run.hits[taken] = run.hits.get(taken, 0) + 1
            if type(value) is TracedInt:
                for lo, hi, edge in sorted(cases[:_CASES_TRIED], key=lambda c: c[2] is taken):
                    test = terms.within(value, lo, hi)
                    if type(test) is TracedInt:
                        run.fork(default if edge is taken else edge, test, edge is taken)
            return taken.position

        return code

    def _step(self, instruction: ins.Instruction) -> Step:
        if isinstance(instruction, ins.Assign):
            return self._assignment(instruction)
        if isinstance(instruction, ins.Call):
            return self._call(instruction)
        if isinstance(instruction, ins.Evaluate):
            return self._expressions.value(instruction.value)
        if isinstance(instruction, ins.Declare):
            return self._declaration(instruction)
        if isinstance(instruction, ins.EndLifetime):
            return self._end_of_life(instruction)
        if isinstance(instruction, ins.Clear):
            return self._clearing(instruction)
        if isinstance(instruction, ins.Require):
            return self._requirement(instruction)
        if isinstance(instruction, ins.Allocate):
            return self._allocation(instruction)
        if isinstance(instruction, ins.Assembly):
            return self._assembly(instruction)
        assert isinstance(instruction, ins.Unsupported)
        raise Inexact(instruction.message)

    def _assignment(self, assign: ins.Assign) -> Step:
        place = assign.place
        if place.type.size <= 0:
            return lambda frame: None
        value = self._expressions.value(assign.value)
        if isinstance(place, Named) and is_plain(place.variable):
            slot = self.slots[place.variable]

            def code(frame: Frame) -> None:
                frame[slot] = value(frame)

            return code
        store = self._expressions.places.store(place, assign.initializing, assign.span)
        return lambda frame: store(frame, value(frame))

    def _call(self, call: ins.Call) -> Step:
        machine, run, result = self._machine, self._run, call.result
        callee = self._expressions.value(call.callee)
        arguments = [self._expressions.value(argument) for argument in call.arguments]
        store = None
        if result is not None and result.type.size > 0:
            store = self._expressions.places.store(Named(result, call.span, False), True)

        def code(frame: Frame) -> None:
            target, values = callee(frame), [argument(frame) for argument in arguments]
            run.frame = frame
            value = machine.call(call, target, values)
            if store is not None:
                if value is None:
                    raise run.fault("uninitialized", call.span, False)
                store(frame, value)

        return code

    def _declaration(self, declare: ins.Declare) -> Step:
        slot, memory = self.slots[declare.variable], self._run.memory

        def code(frame: Frame) -> None:
            block = frame[slot]
            if type(block) is Block:
                memory.fill(block, 0, block.size, None)
            else:
                frame[slot] = None

        return code

    def _end_of_life(self, end: ins.EndLifetime) -> Step:
        slots = [self.slots[variable] for variable in end.variables]
        arrays = [self.slots[i.pointer] for i in self._body if isinstance(i, ins.Allocate)]

        def code(frame: Frame) -> None:
            for slot in slots:
                held, frame[slot] = frame[slot], None
                if type(held) is Block:
                    held.end()
                elif held is not None and slot in arrays:
                    held.block.end()

        return code

    def _clearing(self, clear: ins.Clear) -> Step:
        run, size = self._run, clear.place.type.size
        locate = self._expressions.places.locate(clear.place, False)

        def code(frame: Frame) -> None:
            block, offset = locate(frame)
            run.spend(0 if size == block.size else size >> 3)
            run.memory.fill(block, offset, size, 0)

        return code

    def _requirement(self, require: ins.Require) -> Step:
        run, kind, span = self._run, require.kind, require.span
        condition = self._expressions.value(require.condition)
        watched = run.watches(span) and not isinstance(require.condition, IntConstant)

        def code(frame: Frame) -> None:
            value = condition(frame)
            if watched:
                run.watch(kind, span, value, 0, 0, False)
            if not value and kind in ("narrowing", "unsigned-overflow"):
                run.note_wrap(kind, span)
            elif not value and kind == "assertion":
                run.fail_or_go_on(kind, span, "__absint" not in span.source.locate(span).text)
            elif not value:
                raise run.fault(kind, span)

        return code

    def _allocation(self, allocate: ins.Allocate) -> Step:
        size = self._expressions.value(allocate.size)
        store = self._expressions.places.store(Named(allocate.pointer, allocate.span, False), True)
        return lambda frame: store(frame, on_stack(frame, allocate.pointer.name, size(frame)))

    def _assembly(self, assembly: ins.Assembly) -> Step:
        interrupts = self._machine.interrupts
        operations = interrupts.assembly(assembly.template)
        inputs = [self._expressions.value(value) for value in assembly.inputs]
        outputs = [self._expressions.places.store(place, False) for place in assembly.outputs]
        gives_status = all(isinstance(place.type, IntType) for place in assembly.outputs)
        if len(inputs) > 1 or len(outputs) > bool(operations and gives_status):
            raise Inexact("what the assembly does with its operands is not known")
        strike = interrupts.point(assembly.span)

        def code(frame: Frame) -> None:
            values = [value(frame) for value in inputs]
            statuses = []
            for operation in operations:
                operand = values[0] if values and operation.substituted else None
                written = operation.operand
                statuses.append(interrupts.perform(operation, written.lo if written else operand))
            for store in outputs:
                store(frame, statuses[0])
            strike()

        return code


def _raising(ending: Ended) -> Exit:
    def code(frame: Frame) -> int:
        raise ending.with_traceback(None)

    return code
