"""Expressions, compiled to functions of the frame."""

from analyzer.ir import expressions as ir
from analyzer.ir.symbols import Variable
from analyzer.ir.types import FloatType, IntType, PointerType, RecordType, VoidType
from analyzer.witness.execution import arithmetic, pointers, terms
from analyzer.witness.execution.arithmetic import Code, Frame
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.memory import NULL, REGISTERS, Pointer, Value
from analyzer.witness.execution.places import Machine, Places
from analyzer.witness.execution.run import CHOICE, ORDER


def _constant(value: Value) -> Code:
    return lambda frame: value


class Expressions:
    def __init__(self, machine: Machine, slots: dict[Variable, int]) -> None:
        self._machine = machine
        self._run = machine.run
        self.places = Places(machine, slots, self.value)

    def value(self, e: ir.Expression) -> Code:
        run = self._run
        run.steps += 2
        if isinstance(e, ir.Load):
            return self.places.load(e.place, e.span)
        if isinstance(e, ir.IntConstant):
            return _constant(e.value)
        if isinstance(e, ir.Cast):
            return self._cast(e)
        if isinstance(e, ir.Binary):
            left, right = self.value(e.left), self.value(e.right)
            if isinstance(e.type, FloatType):
                return arithmetic.real_operation(run, e, e.type.bits, left, right)
            return arithmetic.integer_operation(run, e, left, right)
        if isinstance(e, ir.Compare):
            return self._comparison(e)
        if isinstance(e, ir.AddressOf):
            return self.places.address(e)
        if isinstance(e, ir.PointerAdd):
            return self._pointer_sum(e)
        if isinstance(e, ir.FloatConstant):
            if not e.exact:
                raise Inexact("a long double needs more digits than a double has")
            return _constant(float(e.value))
        if isinstance(e, ir.FunctionAddress):
            return self.places.address_of(e.function)
        if isinstance(e, ir.PointerDifference):
            a, b = self.value(e.left), self.value(e.right)
            return lambda frame: pointers.distance(run, e.span, a(frame), b(frame), e.scale)
        if isinstance(e, ir.Choice):
            source = f"order at {e.span.file}:{e.span.line}:{e.span.anchor}"
            return lambda frame: self._order(source, e)
        assert isinstance(e, ir.Unary)
        operand = self.value(e.operand)
        if isinstance(e.type, IntType):
            return arithmetic.integer_unary(run, e, e.type, operand)
        return lambda frame: terms.real("-", -(x := operand(frame)), 0.0, x)

    def _order(self, source: str, e: ir.Choice) -> int:
        """A probe runs an operand early and then halts, and is the switch's first case."""
        order = self._run.choose(source, e.count, CHOICE if e.probes else ORDER)
        self._run.span = e.span
        self._run.note(ORDER, "", order)
        self._run.portable = self._run.portable and not (e.probes and order)
        return 1 - order if e.probes else order

    def _comparison(self, e: ir.Compare) -> Code:
        run, left, right = self._run, self.value(e.left), self.value(e.right)
        if not isinstance(e.left.type, PointerType):
            return arithmetic.comparison(e.operator, left, right)
        return lambda frame: pointers.compare_pointers(run, e.operator, left(frame), right(frame))

    def _pointer_sum(self, e: ir.PointerAdd) -> Code:
        run, scale, half = self._run, e.scale, self._run.memory.top >> 1
        base, index_of = self.value(e.pointer), self.value(e.index)

        def code(frame: Frame) -> Pointer:
            pointer, index = base(frame), index_of(frame)
            if type(index) is int and type(pointer.offset) is int and pointer.block.open >= 0:
                offset = pointer.offset + index * scale
                if 0 <= offset <= half:
                    return Pointer(pointer.block, offset, pointer.window)
            distance = index if scale == 1 else terms.combine("*", index, scale)
            return pointers.moved(run, pointer, distance)

        return code

    def _cast(self, e: ir.Cast) -> Code:
        run, memory, before, after = self._run, self._run.memory, e.operand.type, e.type
        operand = self.value(e.operand)
        if isinstance(after, PointerType):
            target = after.target
            if isinstance(e.operand, ir.IntConstant) and not e.operand.value:
                return _constant(NULL)
            if isinstance(e.operand, ir.IntConstant):
                return _constant(Pointer(REGISTERS, e.operand.value & memory.top))
            if not isinstance(before, PointerType):
                return lambda frame: memory.pointer_at(terms.wrap(operand(frame), 0, memory.top))
            if isinstance(target, (RecordType, VoidType)):
                return lambda frame: pointers.converted(operand(frame), target)
            return operand
        if isinstance(after, FloatType):
            return arithmetic.to_real(run, e, after.bits, operand)
        assert isinstance(after, IntType)
        if isinstance(before, FloatType):
            return lambda frame: arithmetic.to_integer(run, e.span, operand(frame), after)
        if isinstance(before, IntType):
            return arithmetic.integer_conversion(run, e, before, after, operand)
        return lambda frame: terms.wrap(memory.address(operand(frame)), after.min, after.max)
