"""Places, compiled to functions that find them, read them and write them."""

from collections.abc import Callable
from typing import Protocol

from analyzer.ir import expressions as ir
from analyzer.ir.arrays import bounding_array
from analyzer.ir.program import Function
from analyzer.ir.spans import Span
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import ArrayType, PointerType
from analyzer.witness.execution import pointers, terms
from analyzer.witness.execution.arithmetic import Code, Frame
from analyzer.witness.execution.devices import Devices
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import BYTE, format_of, is_scalar
from analyzer.witness.execution.interrupts import Interrupts
from analyzer.witness.execution.memory import DEVICE, LOCAL, NULL, OUTSIDE, Block, Pointer, Value
from analyzer.witness.execution.outside import Outside
from analyzer.witness.execution.run import READING, Run
from analyzer.witness.execution.statics import Statics
from analyzer.witness.execution.terms import Number, TracedInt

Locate = Callable[[Frame], tuple[Block, int]]
Store = Callable[[Frame, Value], None]


class Machine(Protocol):
    run: Run
    statics: Statics
    outside: Outside
    devices: Devices
    interrupts: Interrupts


def is_plain(variable: Variable) -> bool:
    """Whether its slot in the frame holds its value, and not a block."""
    return not variable.static and not variable.address_taken and is_scalar(variable.type)


def local_block(frame: Frame, slot: int, variable: Variable) -> Block:
    block: Block | None = frame[slot]
    if block is None:
        block = frame[slot] = Block(variable.name, LOCAL, variable.type.size, variable.type)
        block.const = variable.const
    return block


class Path:
    """A place as its root, then a constant number of bits and some subscripts further."""

    def __init__(self, place: ir.Place) -> None:
        self.parts: list[ir.Place] = []
        while isinstance(place, (ir.Member, ir.Element)):
            self.parts.insert(0, place)
            place = place.record if isinstance(place, ir.Member) else place.array
        self.root = place


class Places:
    def __init__(
        self, machine: Machine, slots: dict[Variable, int], value: Callable[[ir.Expression], Code]
    ) -> None:
        self._machine = machine
        self._run = machine.run
        self._slots = slots
        self._value = value

    def load(self, place: ir.Place, span: Span) -> Code:
        run, memory, machine = self._run, self._run.memory, self._machine
        if isinstance(place, ir.Named) and is_plain(place.variable):
            return self._load_plain(self._slots[place.variable], span)
        locate, size, volatile = self.locate(place, False), place.type.size, place.volatile
        scalar = is_scalar(place.type)
        format = format_of(place.type) if scalar else BYTE
        shift, width = _bit_field(place)
        size = (shift + width + 7) // 8 if width else size

        def slowly(block: Block, offset: int) -> Value:
            run.span = span
            if block.kind == DEVICE:
                return machine.devices.read(place, offset, format)
            if volatile and (block.live or block.kind == OUTSIDE):
                machine.outside.refresh(block, offset, size, BYTE if width else format)
            if not scalar:
                run.spend(size >> 3)
                return memory.read(block, offset, size)
            if width:
                value = memory.load_bits(block, offset * 8 + shift, width, format)
            else:
                value = memory.load(block, offset, format)
            if value is None:
                raise run.fault("uninitialized", span)
            return value

        def quickly(frame: Frame) -> Value:
            block, offset = locate(frame)
            cell = block.cells.get(offset)
            if cell and cell[1] is format and (format is not BYTE or type(cell[0]) is int):
                return cell[0]
            return slowly(block, offset)

        return quickly if scalar and not (volatile or width) else lambda f: slowly(*locate(f))

    def _load_plain(self, slot: int, span: Span) -> Code:
        run = self._run

        def code(frame: Frame) -> Value:
            value = frame[slot]
            if value is None:
                raise run.fault("uninitialized", span)
            return value

        return code

    def store(self, place: ir.Place, initializing: bool, span: Span | None = None) -> Store:
        run, memory, devices = self._run, self._run.memory, self._machine.devices
        if isinstance(place, ir.Named) and is_plain(place.variable):
            slot = self._slots[place.variable]
            return lambda frame, value: frame.__setitem__(slot, value)
        locate, size = self.locate(place, not initializing), place.type.size
        format = format_of(place.type) if is_scalar(place.type) else None
        shift, width = _bit_field(place)
        volatile = place.volatile
        may_lend = isinstance(place.type, PointerType) and run.watches(span or place.span)

        def code(frame: Frame, value: Value) -> None:
            block, offset = locate(frame)
            if block.kind == DEVICE:
                run.span = place.span
                devices.write(place, offset, value)
            elif width:
                run.span = place.span
                memory.store_bits(block, offset * 8 + shift, width, value)
            elif format is None:
                memory.write(block, offset, size, value)
            else:
                memory.store(block, offset, format, value)
                if volatile and block.live:
                    run.overwritten.add((block, offset))
                elif may_lend and span and value.block.kind == LOCAL != block.kind:
                    run.loans.append((block, offset, span))

        return code

    def locate(self, place: ir.Place, write: bool) -> Locate:
        """For an access, with all its checks."""
        run, path = self._run, Path(place)
        shift, width = _bit_field(place)
        size, root = (shift + width + 7) // 8 if width else place.type.size, path.root
        if size < 0:
            raise Inexact("the size of an access is not known")
        strike = self._machine.interrupts.before(place)
        bounded = all(_length(part) for part in path.parts if isinstance(part, ir.Element))
        if isinstance(root, ir.Named) and bounded and not (write and root.variable.const):
            direct = self._locate_named(root, path, strike)
            if direct is not None:
                return direct
        base, distance = self._base(root), self._distance(path.parts, None)
        span = root.span if isinstance(root, ir.Deref) else place.span
        align = max(root.align, 1) if isinstance(root, ir.Deref) else 1
        is_far = isinstance(root, ir.Deref) and root.in_program_memory
        watched, devices = run.watches(span), self._machine.devices

        def code(frame: Frame) -> tuple[Block, int]:
            pointer = base(frame)
            further = distance(frame)
            if strike is not None:
                strike()
            block, window, start = pointer.block, pointer.window, pointer.offset + further
            if (
                watched
                or not 0 <= start <= block.open - size
                or (window and not window[0] <= start <= window[1] - size)
                or (write and block.const)
                or pointer.offset % align
                or is_far
            ):
                if block.kind == DEVICE:
                    devices.check(span, start, size, not pointer.offset % align, place, write)
                elif is_far != block.in_program_memory and not pointers.is_null(pointer):
                    raise Inexact("AVR's two kinds of memory are mixed up")
                else:
                    traced = terms.combine("+", pointer.offset, further)
                    pointers.check_access(run, span, pointer, traced, size, write, align)
            return block, start

        return code

    def _locate_named(
        self, root: ir.Named, path: Path, strike: Callable[[], None] | None
    ) -> Locate | None:
        """Its subscripts keep it inside the variable."""
        variable, distance = root.variable, self._distance(path.parts, None)
        if variable.static:
            block = self._machine.statics.block(variable)
            if block.open < root.type.size or block.assumed or variable.weak > variable.defined:
                return None
            if strike is None and not path.parts:
                spot = (block, 0)
                return lambda frame: spot
        elif variable.type.size < 0:
            return None
        slot = self._slots.get(variable, -1)

        def code(frame: Frame) -> tuple[Block, int]:
            offset = distance(frame) + 0
            if strike is not None:
                strike()
            return block if slot < 0 else frame[slot] or local_block(frame, slot, variable), offset

        return code

    def address_of(self, symbol: Symbol) -> Code:
        """A weak symbol that nothing here defines may be missing from the link."""
        run, pointer = self._run, Pointer(self._machine.statics.block(symbol), 0)
        if symbol.defined or not (isinstance(symbol, (Variable, Function)) and symbol.weak):
            return lambda frame: pointer

        def code(frame: Frame) -> Pointer:
            run.portable, run.span = False, symbol.span
            is_there = run.settle(f"{symbol.name} is linked")
            run.note(READING, f"&{symbol.name}", "its address" if is_there else "NULL")
            return pointer if is_there else NULL

        return code

    def _base(self, root: ir.Place) -> Code:
        if isinstance(root, ir.Deref):
            return self._value(root.pointer)
        assert isinstance(root, ir.Named)
        variable = root.variable
        if variable.static:
            return self.address_of(variable)
        slot = self._slots[variable]
        if is_plain(variable):
            raise Inexact("the address of a temporary is needed")
        return lambda frame: Pointer(local_block(frame, slot, variable), 0)

    def _distance(self, parts: list[ir.Place], may_pass_end: ir.Place | None) -> Code:
        """In bytes from the root."""
        bits, subscripts = 0, []
        for part in parts:
            if isinstance(part, ir.Member):
                bits += part.field.bit_offset
                continue
            assert isinstance(part, ir.Element)
            most = _length(part) - 1 + (part is may_pass_end) if _length(part) else terms.INF
            if isinstance(part.index, ir.IntConstant) and 0 <= part.index.value <= most:
                bits += part.index.value * part.type.size * 8
            else:
                subscripts.append(self._subscript(part, most))
        constant = bits // 8
        if not subscripts:
            return lambda frame: constant
        if len(subscripts) == 1 and not constant:
            return subscripts[0]

        def code(frame: Frame) -> Number:
            total = constant
            for subscript in subscripts:
                total = terms.combine("+", subscript(frame), total)
            return total

        return code

    def _subscript(self, element: ir.Element, most: Number) -> Code:
        run, span, stride = self._run, element.span, element.type.size
        index_of, watched = self._value(element.index), run.watches(span)
        visible = not isinstance(element.array, ir.Deref)

        def code(frame: Frame) -> Number:
            index = index_of(frame)
            if watched:
                run.watch("out-of-bounds", span, index, 0, most)
            if not 0 <= index <= most:
                raise run.fault("out-of-bounds", span, visible)
            if type(index) is not TracedInt:
                return index * stride
            if index < min(most, 16):  # a table's other entries are worth a try
                other = terms.within(index, index + 1, index + 1)
                if type(other) is TracedInt:
                    run.fork((span, index + 1), other, False)
                run.hits[span, index + 0] = 1
            return terms.combine("*", index, stride)

        return code

    def address(self, e: ir.AddressOf) -> Code:
        run, path, array = self._run, Path(e.place), bounding_array(e)
        root, base = path.root, self._base(path.root)
        count = 0 if array is None or array is root else path.parts.index(array) + 1
        outer = self._distance(path.parts[:count], e.place)
        inner = self._distance(path.parts[count:], e.place)
        size = -1 if array is None else array.type.size
        follows = isinstance(root, ir.Deref) and bool(path.parts) and not _is_constant(root.pointer)
        align = max(root.align, 1) if isinstance(root, ir.Deref) else 1

        def code(frame: Frame) -> Pointer:
            pointer = base(frame)
            block, window = pointer.block, pointer.window
            if follows:
                if pointers.is_null(pointer):
                    raise run.fault("null-dereference", root.span)
                if pointer.offset % align and block.kind != OUTSIDE:
                    raise run.fault("invalid-pointer", root.span)
                block.undecided = False
            start = terms.combine("+", pointer.offset, outer(frame))
            # An array outside the one that the pointer is in keeps the old bounds, and so fails.
            if size >= 0 and (window is None or window[0] <= start <= window[1] - size):
                window = (start, terms.combine("+", start, size))
            return Pointer(block, terms.combine("+", start, inner(frame)), window)

        return code


def _length(element: ir.Element) -> int:
    array = element.array.type
    assert isinstance(array, ArrayType)
    return array.length or 0


def _bit_field(place: ir.Place) -> tuple[int, int]:
    """Its first bit in its first byte, and its width, which is 0 for any other place."""
    if isinstance(place, ir.Member) and place.field.bit_width:
        return place.field.bit_offset % 8, place.field.bit_width
    return 0, 0


def _is_constant(e: ir.Expression) -> bool:
    return isinstance(e, ir.IntConstant) or (isinstance(e, ir.Cast) and _is_constant(e.operand))
