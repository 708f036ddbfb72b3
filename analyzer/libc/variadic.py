"""The arguments that a format asks for."""

from typing import final

from analyzer.checks.violations import Premise, Reason, Violation
from analyzer.ir.types import FloatType, IntType, PointerType, Type
from analyzer.libc.formats import Conversion
from analyzer.libc.library_call import LibraryCall
from analyzer.semantics.expressions.node import Node
from pytest_absint.common.kinds import BAD_POINTER, UNSET


@final
class Arguments:
    """Those from index `first` on. Each method gives None for one that cannot be looked at: it is
    wrong, which is an alarm, or it is `hidden` in a `va_list`."""

    def __init__(self, call: LibraryCall, first: int, hidden: bool, remark: str = "") -> None:
        self.remark = remark
        self.call = call
        self.next = first
        self.hidden = hidden
        call.declare(UNSET)

    def _take(self, conversion: Conversion) -> Node | None:
        call = self.call
        if self.hidden:
            assumption = "the arguments in a `va_list` fit the format that they are used with"
            call.machine.run.assume(UNSET, call.span, Premise(assumption))
            return None
        self.next += 1
        if self.next <= len(call.arguments):
            return call.arguments[self.next - 1]
        call.fail(Violation(UNSET, Reason.MISSING_ARGUMENT, [], name=conversion.spelling), False)
        return None

    def last_type(self) -> Type:
        return self.call.types[self.next - 1]

    def _refuse(self, kind: str, conversion: Conversion) -> None:
        given = f"`{self.last_type().name}`{self.remark}"
        violation = Violation(
            kind, Reason.ARGUMENT_TYPE, [], name=conversion.spelling, detail=given
        )
        self.call.fail(violation, False)

    def pointer(self, conversion: Conversion) -> Node | None:
        argument = self._take(conversion)
        if argument is None or isinstance(self.last_type(), PointerType):
            return argument
        self._refuse(BAD_POINTER, conversion)
        return None

    def integer(self, conversion: Conversion, size: int) -> Node | None:
        """Anything that is passed as an integer of `size` bytes is."""
        argument, model = self._take(conversion), self.call.model
        if argument is None:
            return None
        type, size = self.last_type(), max(size, model.int_.size)
        # Where each argument has a register or a slot of 8 bytes, a wider one does no harm.
        fits = type.size == size or (size < type.size <= 8 and model.pointer_size == 8)
        if fits and isinstance(type, (IntType, PointerType)):
            return argument
        self._refuse(UNSET, conversion)
        return None

    def floating(self, conversion: Conversion) -> Node | None:
        argument = self._take(conversion)
        if argument is None:
            return None
        type = self.last_type()
        # Only on the 64-bit targets is `long double` always the wider type.
        wanted = conversion.length == "L" and (type.size > 8 or self.call.model.pointer_size == 8)
        if isinstance(type, FloatType) and (type.bits > 64) == wanted:
            return argument
        self._refuse(UNSET, conversion)
        return None
