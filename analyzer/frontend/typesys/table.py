"""The types of one target, and C's rules for promoting and converting them."""

from typing import Final, final

from analyzer.frontend.targets import Scalar, Target
from analyzer.frontend.typesys.ctype import (
    ARRAY,
    CONST,
    FLOATING,
    FUNCTION,
    INTEGER,
    OPAQUE,
    POINTER,
    RECORD,
    VOID,
    CMember,
    CType,
)
from analyzer.ir.types import (
    ArrayType,
    Field,
    FloatType,
    FunctionType,
    IntType,
    PointerType,
    RecordType,
    Type,
    VoidType,
)
from analyzer.limits import MAX_TYPE_NAME

_BYTE: Final = Scalar(1, 1, 1)
_STANDARD: Final = ("char", "short", "int", "long", "long long", "__int128", "__int24")


@final
class Types:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.named: dict[str, CType] = {}
        self._pointers: dict[tuple[Type, bool], PointerType] = {}
        self._arrays: dict[tuple[Type, int | None], ArrayType] = {}
        self._functions: dict[tuple[Type, tuple[Type, ...] | None, bool], FunctionType] = {}
        self._narrow: dict[tuple[CType, int, bool], CType] = {}
        self.void = self.named["void"] = CType(VOID, VoidType())
        self.bool_ = self._add("_Bool", INTEGER, IntType("_Bool", 1, 1, 1, False, True), _BYTE, 0)
        self.char = self._add_integer("char", _BYTE, target.char_signed, 1)
        scalars = [_BYTE, target.short, target.int, target.long, target.long_long, target.int128]
        scalars.append(Scalar(3, 1, 1) if target.name == "avr" else None)
        for order, scalar in enumerate(scalars):
            if scalar is not None:
                name = _STANDARD[order]
                self._add_integer("signed char" if order == 0 else name, scalar, True, order + 1)
                self._add_integer(f"unsigned {name}", scalar, False, order + 1)
        self.int_ = self.named["int"]
        self.unsigned = self.named["unsigned int"]
        self.float_ = self._add_float("float", target.float, 1)
        self.double = self._add_float("double", target.double, 2)
        self.long_double = self._add_float("long double", target.long_double, 3)
        self.size_t = self.named[target.size_type]
        self.ptrdiff_t = self.named[target.ptrdiff_type]
        self.wchar_t = self.named[target.wchar_type]
        self.uintptr_t = self.integer_of_size(target.pointer.size, False) or self.size_t
        self.void_pointer = self.pointer(self.void)
        self.char_pointer = self.pointer(self.char)
        self.nullptr_t = CType(POINTER, self.void_pointer.ir)
        self.nullptr_t.target = self.void
        self.va_list = self._va_list()
        self._add_extensions()

    def _add(self, name: str, kind: int, ir: Type, scalar: Scalar, rank: int) -> CType:
        made = self.named[name] = CType(kind, ir)
        made.rank = rank
        made.preferred_align = scalar.preferred_align
        return made

    def _add_integer(self, name: str, scalar: Scalar, signed: bool, order: int) -> CType:
        bits = 8 * scalar.size
        ir = IntType(name, scalar.size, scalar.align, bits, signed)
        ir.wraps = signed and self.target.signed_wraps
        return self._add(name, INTEGER, ir, scalar, 8 * bits + order)

    def _add_float(self, name: str, scalar: Scalar, order: int) -> CType:
        ir = FloatType(name, scalar.size, scalar.align, scalar.float_bits)
        return self._add(name, FLOATING, ir, scalar, 8 * scalar.float_bits + order)

    def _add_extensions(self) -> None:
        target = self.target
        double = target.double if target.double.size == 8 else Scalar(8, 1, 1, 64)
        self._add_float("_Float16", Scalar(2, 2, 2, 16), 4)
        self._add_float("__fp16", Scalar(2, 2, 2, 16), 0)
        self._add_float("_Float32", target.float, 4)
        self._add_float("_Float64", double, 4)
        self._add_float("_Float32x", double, 0)
        self._add_float("_Float64x", target.long_double, 0)
        self.named["__float128"] = self._add_float("_Float128", Scalar(16, 16, 16, 128), 4)
        self.named["__float80"] = self.long_double
        self.named["__bf16"] = self.opaque("__bf16", 2, 2)
        for size in (4, 8, 16):
            self.named[f"_Decimal{8 * size}"] = self.opaque(f"_Decimal{8 * size}", size, size)
        if target.int128 is not None:
            self.named["__int128_t"] = self.named["__int128"]
            self.named["__uint128_t"] = self.named["unsigned __int128"]
        self.named["__builtin_va_list"] = self.named["__builtin_sysv_va_list"] = self.va_list
        self.named["__builtin_ms_va_list"] = self.char_pointer

    def _va_list(self) -> CType:
        """A pointer to the next argument, padded to the size that the ABI gives the type."""
        scalar = self.target.va_list
        if scalar.size == self.target.pointer.size:
            return self.void_pointer
        ir = RecordType("struct __va_list", False)
        ir.size, ir.align = scalar.size, scalar.align
        ir.fields = [Field("next", self.void_pointer.ir, 0)]
        record = CType(RECORD, ir)
        record.members = [CMember(self.void_pointer, ir.fields[0], scalar.align)]
        return self.array(record, 1) if self.target.va_list_is_array else record

    def opaque(self, name: str, size: int, align: int) -> CType:
        if name not in self.named:
            ir = RecordType(name, False)
            ir.size, ir.align = size, align
            ir.fields = [Field("bytes", self.array(self.named["unsigned char"], size).ir, 0)]
            self.named[name] = CType(OPAQUE, ir)
        return self.named[name]

    def integer_of_size(self, size: int, signed: bool) -> CType | None:
        for name in ("int", *_STANDARD):
            found = self.named.get(f"unsigned {name}")
            if found is not None and found.size == size:
                return self.with_sign(found, signed)
        return None

    def with_sign(self, type: CType, signed: bool) -> CType:
        """The signed or unsigned counterpart of a standard integer type."""
        name = type.name.removeprefix("unsigned ").removeprefix("signed ")
        if signed:
            return self.named["signed char" if name == "char" else name]
        return self.named[f"unsigned {name}"]

    def bit_field(self, declared: CType, width: int, signed: bool) -> CType:
        key = (declared, width, signed)
        if key not in self._narrow:
            whole = declared.integer
            name = f"{whole.name}:{width}"
            ir = IntType(name, whole.size, whole.align, width, signed, whole.is_bool)
            ir.enumerators = whole.enumerators
            made = self._narrow[key] = CType(INTEGER, ir)
            made.rank = 8 * width
            made.underlying = declared
            made.is_bit_field = True
        return self._narrow[key]

    def bit_precise(self, bits: int, signed: bool) -> CType:
        name = f"{'' if signed else 'unsigned '}_BitInt({bits})"
        if name not in self.named:
            size = 1
            while 8 * size < bits:
                size += min(size, 8)
            align = min(size, self.target.long_long.align)
            ir = IntType(name, size, align, bits, signed)
            self._add(name, INTEGER, ir, Scalar(size, align, align), 8 * bits).is_bit_precise = True
        return self.named[name]

    def wide(self, bits: int) -> CType:
        """A signed type of at least `bits` bits, for computing without overflow."""
        for name in ("int", "long", "long long"):
            if self.named[name].integer.bits >= bits:
                return self.named[name]
        return self.bit_precise((bits + 63) // 64 * 64, True)

    def qualified(self, type: CType, qualifiers: int) -> CType:
        qualifiers |= type.qualifiers
        if qualifiers == type.qualifiers or type.kind == FUNCTION:
            return type
        found = type.variants.get(qualifiers)
        if found is None:
            found = type.variants[qualifiers] = type.variant(qualifiers, type.aligned)
            if type.kind == ARRAY:
                found.target = self.qualified(type.target, qualifiers)
        return found

    def unqualified(self, type: CType) -> CType:
        if type.kind != ARRAY or not type.qualifiers:
            return type.plain
        found = type.variant(0, 0)
        found.target = self.unqualified(type.target)
        return found

    def pointer(self, target: CType) -> CType:
        made = target.pointer
        if made is None:
            to_const = bool(target.qualifiers & CONST)
            ir = self._pointers.get((target.ir, to_const))
            if ir is None:
                scalar = self.target.pointer
                name = _spell_pointer(target, to_const)
                ir = PointerType(name, scalar.size, scalar.align, target.ir, to_const)
                self._pointers[target.ir, to_const] = ir
            made = target.pointer = CType(POINTER, ir)
            made.target = target
        return made

    def array(self, element: CType, length: int | None) -> CType:
        ir = self._arrays.get((element.ir, length))
        if ir is None:
            base, bracket, rest = element.name.partition("[")
            name = f"{base}[{'' if length is None else length}]{bracket}{rest}"
            ir = ArrayType(name[:MAX_TYPE_NAME], element.ir, length)
            self._arrays[element.ir, length] = ir
        made = CType(ARRAY, ir)
        made.target = element
        made.length = length
        made.qualifiers = element.qualifiers
        return made

    def function(self, result: CType, parameters: list[CType] | None, variadic: bool) -> CType:
        irs = None if parameters is None else [parameter.ir for parameter in parameters]
        key = (result.ir, None if irs is None else tuple(irs), variadic)
        if key not in self._functions:
            names = [] if irs is None else [ir.name for ir in irs] + ["..."] * variadic or ["void"]
            name = f"{result.name} ({', '.join(names)})"[:MAX_TYPE_NAME]
            self._functions[key] = FunctionType(name, result.ir, irs, variadic)
        made = CType(FUNCTION, self._functions[key])
        made.target = result.plain
        made.parameters = parameters
        made.variadic = variadic
        return made

    def preferred_align(self, type: CType) -> int:
        if type.kind == ARRAY and not type.aligned:
            return self.preferred_align(type.target)
        return type.aligned or type.plain.preferred_align or type.align

    def promoted(self, type: CType) -> CType:
        """The integer promotions, of an unqualified type."""
        if type.kind != INTEGER:
            return self.float_ if type.name == "__fp16" else type
        if type is self.int_ or type.is_bit_precise:
            return type
        if type.is_enum:
            return self.promoted(type.underlying)
        ir = type.integer
        if type.is_bit_field and type.underlying.is_bit_precise:
            return type.underlying
        if type.rank <= self.int_.rank:
            return self.int_ if ir.max <= self.int_.integer.max else self.unsigned
        if type.is_bit_field and ir.bits == 8 * ir.size:
            return self.promoted(type.underlying)
        return type  # as in GCC, a bit-field wider than int computes in its own width

    def promoted_argument(self, type: CType) -> CType:
        type = self.promoted(type)
        return self.double if type is self.float_ else type

    def common(self, left: CType, right: CType) -> CType:
        """The usual arithmetic conversions."""
        left, right = self.promoted(left), self.promoted(right)
        if left is right:
            return left
        if left.kind != right.kind:
            return left if left.kind == FLOATING else right
        high, low = (left, right) if left.rank >= right.rank else (right, left)
        if high.kind == FLOATING or not high.integer.signed or low.integer.max <= high.integer.max:
            return high
        return low if low.rank == high.rank else self.with_sign(high, False)


def _spell_pointer(target: CType, to_const: bool) -> str:
    name = target.name[:MAX_TYPE_NAME]
    if target.kind == FUNCTION:
        return name.replace(" (", " (*)(", 1)
    if target.kind == POINTER:
        return f"{name}const *" if to_const else f"{name}*"
    name = f"const {name}" if to_const else name
    return name.replace("[", " (*)[", 1) if target.kind == ARRAY else f"{name} *"
