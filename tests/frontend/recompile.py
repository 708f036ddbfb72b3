"""Writes the intermediate form back as C, so that running it shows what lowering understood.

Every variable is an array of bytes and every place an address, so the compiler takes no layout or
conversion from the source. On the way, this asserts the rules that the form promises the engine.
"""

import math

from analyzer.ir import expressions as ex
from analyzer.ir import instructions as ins
from analyzer.ir.program import VARIADIC_SLOT, InitialValue
from analyzer.ir.types import FloatType, IntType, PointerType, VoidType

PRELUDE = """
static int choose(int count) { static unsigned s; s = s * 69069 + 1; return (s >> 16) % count; }
#ifdef __SIZEOF_INT128__
typedef __int128 swide; typedef unsigned __int128 uwide;
#else
typedef long long swide; typedef unsigned long long uwide;
#endif
#define AT(T, address) (((struct __attribute__((packed, may_alias)) { T x; } *)(address))->x)
static swide narrow(uwide x, int bits, int is_signed) {
  int spare = 8 * sizeof x - bits;
  return is_signed ? (swide)(x << spare) >> spare : (swide)(x << spare >> spare);
}
static uwide get_bits(char *p, int first, int count) {
  uwide x = 0;
  for (int i = first + count; i-- > first;) x = x << 1 | (p[i / 8] >> i % 8 & 1);
  return x;
}
static void set_bits(char *p, int first, int count, uwide x) {
  for (int i = first; i < first + count; i++, x >>= 1)
    p[i / 8] = p[i / 8] & ~(1 << i % 8) | (x & 1) << i % 8;
}
"""
NOT_IN_THE_LIBRARY = ("clz", "ctz", "popcount", "parity", "bswap", "alloca")
INTEGERS = {1: "char", 2: "short", 4: "int", 8: "long long"}
FLOATS = {16: "_Float16", 32: "float", 64: "double", 80: "long double", 128: "__float128"}


def recompile(program):
    return Writer(program).text()


def is_scalar(type):
    return isinstance(type, (IntType, FloatType, PointerType))


def same_type(one, other):
    if isinstance(one, IntType) and isinstance(other, IntType):
        return (one.size, one.min, one.max) == (other.size, other.min, other.max)
    return type(one) is type(other) and one.size == other.size


class Writer:
    def __init__(self, program):
        self.program = program
        self.names = {}
        self.blob_sizes = set()
        self.function = None

    def name(self, thing):
        return self.names.setdefault(thing, f"n{len(self.names)}")

    def type(self, type):
        if isinstance(type, IntType):
            if type.size not in INTEGERS:
                return "swide" if type.signed else "uwide"
            return ("signed " if type.signed else "unsigned ") + INTEGERS[type.size]
        if isinstance(type, FloatType):
            return FLOATS[type.bits]
        if isinstance(type, (PointerType, VoidType)):
            return "char *" if isinstance(type, PointerType) else "void"
        self.blob_sizes.add(type.size)
        return f"struct blob{type.size}"

    def storage(self, variable):
        size = max(variable.type.size, 1)
        return f"char {self.name(variable)}[{size}] __attribute__((aligned({variable.align})))"

    def head(self, function):
        parameters = [f"{self.type(p.type)} a{i}" for i, p in enumerate(function.parameters)]
        if function.variadic_area:
            parameters.append(f"char *{self.name(function.variadic_area)}")
        return (
            f"{self.type(function.signature.result)} {self.name(function)}({', '.join(parameters)})"
        )

    def text(self):
        program, lines = self.program, []
        for variable in program.statics:
            if variable.defined:
                lines.append(f"static {self.storage(variable)};")
            else:
                lines.append(f'extern char {self.name(variable)}[] __asm__("{variable.name}");')
        for function in program.functions:
            if function.defined:
                lines.append(f"static {self.head(function)};")
            else:
                weak = "__attribute__((weak))" * function.weak
                lines.append(f'void {self.name(function)}() __asm__("{function.name}") {weak};')
        for function in program.functions:
            if function.defined:
                lines += self.definition(function)
        lines.append("int main(int argc, char **argv) {")
        for variable, initials in program.statics.items():
            lines += [self.initial(variable, initial) for initial in initials]
        main = next(function for function in program.functions if function.name == "main")
        call = f"{self.name(main)}({'argc, (char *)argv' * bool(main.parameters)})"
        lines.append(f"return {call}; }}" if main.result else f"{call}; }}")
        blobs = [f"struct blob{size} {{ char bytes[{size}]; }};" for size in self.blob_sizes]
        return "\n".join([PRELUDE, *blobs, *lines, ""])

    def initial(self, variable, initial):
        byte, bit = divmod(initial.bit_offset, 8)
        address = f"{self.name(variable)} + {byte}"
        if isinstance(initial, InitialValue):
            if initial.bit_width:
                return (
                    f"set_bits({address}, {bit}, {initial.bit_width}, {self.value(initial.value)});"
                )
            assert byte + initial.value.type.size <= variable.type.size
            return f"AT({self.type(initial.value.type)}, {address}) = {self.value(initial.value)};"
        assert byte + initial.type.size * len(initial.values) <= variable.type.size
        numbers = ", ".join(self.number(number, initial.type) for number in initial.values)
        table = f"static {self.type(initial.type)} table[] = {{{numbers}}};"
        return f"{{ {table} __builtin_memcpy({address}, table, sizeof table); }}"

    def definition(self, function):
        self.function = function
        assert isinstance(function.body[-1], (ins.Return, ins.Jump, ins.Halt, ins.Branch))
        lines = [f"static {self.head(function)} {{"]
        for variable in function.locals:
            if variable is not function.variadic_area:
                lines.append(f"{self.storage(variable)}; {self.spoil(variable)}")
        for index, parameter in enumerate(function.parameters):
            lines.append(f"AT({self.type(parameter.type)}, {self.name(parameter)}) = a{index};")
        return [*lines, *map(self.instruction, function.body), "}"]

    def spoil(self, variable):
        return f"__builtin_memset({self.name(variable)}, 0xA5, sizeof {self.name(variable)});"

    def instruction(self, node):
        match node:
            case ins.Assign():
                assert same_type(node.place.type, node.value.type)
                return self.store(node.place, self.value(node.value))
            case ins.Clear():
                return f"__builtin_memset({self.address(node.place)}, 0, {node.place.type.size});"
            case ins.Evaluate():
                return f"{self.value(node.value)};"
            case ins.Call():
                return self.call(node)
            case ins.Declare():
                return self.spoil(node.variable)
            case ins.EndLifetime():
                return "".join(map(self.spoil, node.variables))
            case ins.Allocate():
                memory = f"__builtin_alloca({self.value(node.size)})"
                return f"AT(char *, {self.name(node.pointer)}) = {memory};"
            case ins.Require():
                return f"if (!({self.value(node.condition)})) __builtin_abort();"
            case ins.Assembly():
                return "".join(self.store(output, "1") for output in node.outputs)
            case ins.Label():
                return f"{self.name(node)}:;"
            case ins.Jump():
                return f"goto {self.name(node.target)};"
            case ins.Branch():
                assert isinstance(node.condition, ex.Compare)
                then, otherwise = self.name(node.then), self.name(node.otherwise)
                return f"if ({self.value(node.condition)}) goto {then}; else goto {otherwise};"
            case ins.Switch():
                type = node.value.type
                cases = "".join(
                    f"case {self.number(low, type)} ... {self.number(high, type)}: "
                    f"goto {self.name(label)};"
                    for low, high, label in node.cases
                )
                default = self.name(node.default)
                return f"switch ({self.value(node.value)}) {{ {cases} }} goto {default};"
            case ins.Return() if self.function.result:
                result = self.function.result
                return f"return AT({self.type(result.type)}, {self.name(result)});"
            case ins.Return():
                return "return;"
        assert isinstance(node, (ins.Halt, ins.Unsupported))
        return "__builtin_trap();"

    def call(self, node):
        signature, before = node.signature, ""
        for parameter, argument in zip(signature.parameters or [], node.arguments, strict=False):
            assert same_type(parameter, argument.type)
        types = [self.type(argument.type) for argument in node.arguments]
        values = [self.value(argument) for argument in node.arguments]
        direct = node.callee.function if isinstance(node.callee, ex.FunctionAddress) else None
        if signature.variadic:
            fixed = len(signature.parameters)
            if direct and not direct.defined:
                types[fixed:] = ["..."]
            else:
                before = self.variadic_area(node.arguments[fixed:])
                types[fixed:], values[fixed:] = ["char *"], ["area"]
        result = self.type(signature.result)
        callee = f"(({result} (*)({', '.join(types)})){self.value(node.callee)})"
        if direct and not direct.defined and direct.name.startswith(NOT_IN_THE_LIBRARY):
            callee = f"__builtin_{direct.name}"
        call = f"{callee}({', '.join(values)})"
        if node.result:
            assert not node.result.static and same_type(node.result.type, signature.result)
            call = f"{result} result = {call}; AT({result}, {self.name(node.result)}) = result"
        return f"{{ {before} {call}; }}"

    def variadic_area(self, arguments):
        offset, stores = 0, ""
        for argument in arguments:
            stores += f"AT({self.type(argument.type)}, area + {offset}) = {self.value(argument)};"
            offset += -(-argument.type.size // VARIADIC_SLOT) * VARIADIC_SLOT
        return f"char area[{offset + 1}]; {stores}"

    def address(self, place):
        match place:
            case ex.Named(variable=variable):
                assert variable in (
                    self.program.statics if variable.static else self.function.locals
                )
                return self.name(variable)
            case ex.Member():
                return f"({self.address(place.record)} + {place.field.bit_offset // 8})"
            case ex.Element():
                index = f"(long){self.value(place.index)}"
                return f"({self.address(place.array)} + {index} * {place.type.size})"
        assert isinstance(place.pointer.type, PointerType)
        return self.value(place.pointer)

    def bits(self, place):
        if isinstance(place, ex.Member) and place.field.bit_width:
            return f"{self.address(place)}, {place.field.bit_offset % 8}, {place.field.bit_width}"
        return None

    def store(self, place, value):
        if self.bits(place):
            return f"set_bits({self.bits(place)}, {value});"
        return f"AT({self.type(place.type)}, {self.address(place)}) = {value};"

    def fit(self, text, type):
        if isinstance(type, IntType) and type.bits < 8 * type.size:
            text = f"narrow({text}, {type.bits}, {int(type.signed)})"
        return f"(({self.type(type)})({text}))"

    def number(self, number, type):
        if isinstance(type, IntType):
            assert isinstance(number, int) and type.min <= number <= type.max
            high, low = divmod(number % 2**128, 2**64)
            text = f"(uwide){high}ULL << 32 << 32 | {low}ULL" if type.size > 8 else f"{low}ULL"
        elif math.isfinite(number):
            text = number.hex()
        else:
            text = '__builtin_nan("")' if math.isnan(number) else f"{'-' * (number < 0)}1 / 0.0"
        return f"(({self.type(type)})({text}))"

    def value(self, node):
        match node:
            case ex.IntConstant() | ex.FloatConstant():
                return self.number(node.value, node.type)
            case ex.Choice():
                return "1" if node.probes else f"choose({node.count})"
            case ex.Load(place=place) if self.bits(place):
                return self.fit(f"get_bits({self.bits(place)})", node.type)
            case ex.Load():
                return f"AT({self.type(node.type)}, {self.address(node.place)})"
            case ex.AddressOf():
                return self.address(node.place)
            case ex.FunctionAddress():
                assert node.function in self.program.functions
                return f"((char *){self.name(node.function)})"
            case ex.Unary():
                return self.fit(node.operator + self.value(node.operand), node.type)
            case ex.Binary() | ex.Compare():
                assert node.operator in ("<<", ">>") or same_type(node.left.type, node.right.type)
                text = f"{self.value(node.left)} {node.operator} {self.value(node.right)}"
                return self.fit(text, node.type)
            case ex.Cast():
                assert is_scalar(node.type) and is_scalar(node.operand.type)
                return self.fit(self.value(node.operand), node.type)
            case ex.PointerAdd():
                return (
                    f"({self.value(node.pointer)} + (long){self.value(node.index)} * {node.scale})"
                )
        distance = f"({self.value(node.left)} - {self.value(node.right)}) / {node.scale}"
        return self.fit(distance, node.type)
