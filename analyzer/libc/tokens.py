"""`strtok` and `strtok_r`, which cut a string into pieces where it lies."""

from typing import Final, final

from analyzer.domains.interface import Assignment
from analyzer.ir.expressions import Expression
from analyzer.ir.library import GLIBC
from analyzer.ir.types import PointerType
from analyzer.libc.library_call import Failed, LibraryCall, Table, exact_size
from analyzer.libc.marked import mark_after
from analyzer.libc.regions import FAR, Region, access, follow, scalar_at
from analyzer.libc.scanning import Scan
from analyzer.libc.texts import longest, measure
from analyzer.libc.transfer import bytes_of, report_unset, write
from analyzer.memory.joining import JOIN
from analyzer.memory.locations import Location
from analyzer.memory.objects import Cell
from analyzer.memory.pointers import NULL, Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.numeric.integers import ZERO, interval
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import int_down
from analyzer.semantics.expressions.node import Constant, Node, Pin, is_finite
from analyzer.semantics.expressions.pointers import pointer_value
from pytest_absint.common.kinds import UNSET


@final
class _Saved(Node):
    """The position that an earlier call left in a cell."""

    def __init__(self, expression: Expression, value: Pointer, cell: Cell) -> None:
        super().__init__(expression, 1)
        self.value = value
        self.cell = cell

    def form(self, pin: Pin | None) -> LinearForm:
        return self.cell.form if is_finite(self.range_form()) else self.range_form()


def _strtok(call: LibraryCall) -> None:
    machine, type = call.machine, call.types[0]
    if len(call.arguments) == 2:
        owner = call.library.own_object(
            "the position of strtok", type, type.size, NULL, addressable=False
        )
        saved = machine.whole(owner)
    elif isinstance(call.pointee(2), PointerType):
        saved = scalar_at(call, call.arguments[2], type, True)
    else:
        call.unknown()
        return
    start = _token_start(call, saved)
    measure(call, call.arguments[1])
    length = measure(call, start).length.value.hi
    inside = (pointer_value(start).not_null() or NULL).moved(interval(0, length))
    scan = Scan(call, follow(call, start, exact_size(0), True), ZERO, longest(call))
    inside = inside.within(-FAR, scan.furthest) or inside
    checked = access(call, start, exact_size(0), True)
    region = Region(checked.parts, checked.flags, interval(0, min(length, FAR)))
    mark = None if scan.racing else mark_after(call, start)
    place = None if mark is None else mark.known_place(call.state)
    write(call, region, bytes_of(call, [(region.size.hi, ZERO)]))
    form: LinearForm | None = None
    if mark is not None and place is not None:
        mark.keep(call.state)
        form = mark.place.form.shifted(int_down(-place.hi), 0.0)
    # At the end of the string, other libraries leave null there, and take it back.
    ends_in_null = call.name == "strtok_r" and call.model.library.name != GLIBC
    left = JOIN.pointers(inside, NULL) if ends_in_null else inside
    if form is None or saved.cell is None or saved.cell.scale != 1:
        machine.store(call.state, saved, left)
    else:
        machine.assign(call.state, saved, Assignment(saved.cell, left, form, None))
    call.fork().give(NULL)
    if length:
        call.give(inside, form)


def _token_start(call: LibraryCall, saved: Location) -> Node:
    first, given = call.arguments[0], call.pointer(0)
    if not given.may_be_null() or (given.null is None and not given.is_null()):
        return first
    call.declare(UNSET)
    position = call.machine.load(call.state, saved)
    if isinstance(position, Indeterminate):
        report_unset(call, call.arguments[-1], position, position.value is None and given.is_null())
        if position.value is None:
            raise Failed
        position = position.value
    assert isinstance(position, Pointer)
    if call.name == "strtok_r" and call.model.library.name != GLIBC and not position.is_null():
        position = position.not_null() or position
    rest = None if given.is_null() else given.not_null()
    if rest is None and saved.cell is not None and saved.cell.scale == 1:
        return _Saved(first.expression, position, saved.cell)
    return Constant(first.expression, position if rest is None else JOIN.pointers(position, rest))


MODELS: Final[Table] = [("strtok", "ppp", _strtok), ("strtok_r", "pppp", _strtok)]
