"""A witness as a C program that includes the sources, and that the sanitizers stop at the alarm."""

import math
import re
from collections import Counter
from dataclasses import replace
from typing import Final

from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import PointerType, Type
from analyzer.results import SliceLine
from analyzer.witness.execution.endings import Fault
from analyzer.witness.execution.formats import POINTER, REAL, Format, format_of, is_scalar
from analyzer.witness.execution.memory import CODE, OUTSIDE, STATIC, Block, Pointer, Value
from analyzer.witness.execution.pointers import is_null
from analyzer.witness.execution.run import ASSIGNMENT, CALL, CONTENT, ORDER, READING, RESULT, Event
from analyzer.witness.execution.terms import plain
from analyzer.witness.interpreter import Interpreter
from analyzer.witness.writing.preamble import preamble, support
from analyzer.witness.writing.story import Names, number_text
from analyzer.witness.writing.visibility import is_visible
from pytest_absint.common.witnesses import INCLUDE_SOURCE

_INTEGERS: Final = {1: "char", 2: "short", 4: "int", 8: "long long", 16: "__int128"}
_REALS: Final = {16: "_Float16", 32: "float", 64: "double"}
# The C library's functions whose results a program can replace, with their parameters.
_REPLACEABLE: Final = {
    "malloc": ("__SIZE_TYPE__ size", "size"),
    "calloc": ("__SIZE_TYPE__ count, __SIZE_TYPE__ size", "count, size"),
    "realloc": ("void *old, __SIZE_TYPE__ size", "old, size"),
    "strdup": ("const char *text", "text"),
    "rand": ("void", ""),
    "getchar": ("void", ""),
}
_MOST_STATEMENTS: Final = 5000


class _Unwritable(Exception):
    """An input is of a kind that a program for the host cannot give."""


def reproducer(fault: Fault, steps: list[SliceLine], interpreter: Interpreter) -> str | None:
    """The interpreter's journal is that of the witness, and is used up."""
    run = interpreter.run
    if not (run.portable and is_visible(fault, interpreter.subject)):
        return None
    try:
        text = _Writer(interpreter).text(fault, steps)
    except _Unwritable:
        return None
    return text if _fails_in_every_order(fault, interpreter) else None


def _fails_in_every_order(fault: Fault, interpreter: Interpreter) -> bool:
    """The compiler picks the order of evaluation."""
    run = interpreter.run
    script, limit, ending = run.script, run.steps * 2 + 100, (fault.span, fault.kind)
    orders = {input.key[1]: input.hi for input in run.inputs if input.kind == ORDER}
    if sum(orders.values()) * limit > 50_000:
        return False
    values = {key: value for key, value in script.values.items() if key[1] not in orders}
    for source, last in orders.items():
        for order in range(last + 1):
            other = replace(script, values=values, steady={**script.steady, source: order})
            found = interpreter.execute(other, limit).ending
            if not isinstance(found, Fault) or (found.span, found.kind) != ending:
                return False
    return True


def _spelled(format: Format) -> str:
    if format.kind == POINTER:
        return "void *"
    if format.kind == REAL:
        return _REALS.get(format.bits, "long double")
    sign = "unsigned " if not format.lo else "signed " if format.size == 1 else ""
    return sign + _INTEGERS[format.size]


class _Writer:
    def __init__(self, interpreter: Interpreter) -> None:
        self._subject = interpreter.subject
        self._variables = interpreter.statics.variables
        self._is_modelled = interpreter.library.knows
        self._events = interpreter.run.events
        self._written = interpreter.outside.ownership.written
        self._names = Names(self._events)
        self._objects: dict[Block, str] = {}
        self._declarations: list[str] = []
        self._setup: list[str] = []
        self._results: dict[Block, list[Event]] = {}
        self._readings: dict[tuple[Block, int], Value] = {}

    def text(self, fault: Fault, steps: list[SliceLine]) -> str:
        program, request = self._subject.program, self._subject.request
        if len(self._events) > _MOST_STATEMENTS or self._statics_clash():
            raise _Unwritable
        for event in self._events:
            if event.kind == RESULT and event.block is not None:
                self._results.setdefault(event.block, []).append(event)
        calls = [line for event in self._events for line in self._statements(event)]
        replaced = [b.name for b in self._results if b.function and self._is_modelled(b.function)]
        replaced = [name for name in replaced if self._needs_replacing(name)]
        definitions = [self._replacement(name) for name in replaced]
        definitions += [self._stand_in(symbol) for symbol in self._undefined()]
        renamed = {name: f"witness_{name}" for name in replaced}
        if any(function.name == "main" for function in self._subject.defined):
            renamed["main"] = "program_main"
        if program.constructors and (self._setup or replaced):
            raise _Unwritable
        parts = [
            preamble(fault, steps, program.model),
            "\n".join(
                [
                    *[f"#define {old} {new}" for old, new in renamed.items()],
                    *[f'{INCLUDE_SOURCE}{source.path}"' for source in request.sources],
                    *[f"#undef {old}" for old in renamed],
                ]
            ),
            support(fault.kind),
            "\n".join(self._declarations),
            *definitions,
            "int main(void)\n{\n" + _indented([*self._setup, *calls, "return 0;"]) + "}",
        ]
        return "\n\n".join(part for part in parts if part) + "\n"

    def _statics_clash(self) -> bool:
        """The sources become one unit."""
        subject = self._subject
        symbols: list[Symbol] = [*subject.defined, *subject.program.statics]
        own = [s for s in symbols if s.name.isidentifier() and not getattr(s, "function", "")]
        places = {(s.name, s.span.file, s.span.line) for s in own if s.defined}
        counts = Counter(name for name, _, _ in places)
        return len(subject.request.sources) > 1 and max(counts.values(), default=0) > 1

    def _undefined(self) -> list[Symbol]:
        program = self._subject.program
        in_tables = [symbol for symbol in program.declared if symbol.address_taken]
        return [
            symbol
            for symbol in dict.fromkeys([*program.functions, *program.statics, *in_tables])
            if not symbol.defined and not symbol.span.source.is_system(symbol.span.file)
            if symbol.external and not symbol.section  # else it is defined, but not its value
            if not (isinstance(symbol, Function) and self._is_modelled(symbol))
        ]

    def _statements(self, event: Event) -> list[str]:
        block = event.block
        if event.kind == CALL:
            return [self._call(event)]
        if event.kind == ASSIGNMENT and block is not None:
            return [f"{block.name} = {self._literal(event.value, event.type)};"]
        if event.kind == READING:
            if block is None:
                raise _Unwritable
            # One value for all reads can be stored beforehand, unless the program overwrites it.
            is_first = (block, event.offset) not in self._readings
            variable = self._variables.get(block)
            if self._readings.setdefault((block, event.offset), event.value) != event.value:
                raise _Unwritable
            if variable is None or variable in self._written or variable.address_taken:
                raise _Unwritable
            if not is_first:
                return []
        if event.kind in (CONTENT, READING) and block is not None:
            self._fill(event, block)
        return []

    def _fill(self, event: Event, block: Block) -> None:
        variable = self._variables.get(block)
        if event.filler or (event.kind == CONTENT and variable is not None and variable.defined):
            raise _Unwritable
        if variable is not None and (variable.function or (variable.const and variable.defined)):
            raise _Unwritable
        target, value = self._object(block), event.value
        if block.kind == OUTSIDE and not isinstance(value, Pointer) and not value:
            return
        text, part = self._literal(value, event.type), self._names.part(block, event.name)
        if variable is not None and variable.defined and not event.name:
            self._setup.append(f"{variable.name} = {text};")
        else:
            spelled = _spelled(event.type)
            self._setup.append(
                f"WITNESS_SET({target}, {event.offset}, {spelled}, {text}); /* {part} */"
            )

    def _object(self, block: Block) -> str:
        """An expression for its address."""
        name = self._objects.get(block)
        variable = self._variables.get(block)
        if variable is not None and not variable.defined:
            if variable not in self._undefined():
                raise _Unwritable
            return f"witness_{variable.name}"
        if name is None and block.kind == STATIC and variable is not None:
            if variable.function or not variable.name.isidentifier():
                raise _Unwritable
            return f"&{variable.name}"
        if name is None:
            if block.kind not in (OUTSIDE, CODE):
                raise _Unwritable
            stem = re.sub(r"\W+", "_", self._names.of(block)).strip("_")
            name = self._objects[block] = f"witness_{len(self._objects)}_{stem}"
            if block.kind == CODE:
                self._declarations.append(self._stub(name, block, ""))
            else:
                self._declarations.append(f"static void *{name};")
                self._setup.insert(0, f"{name} = {_allocation(block)};")
        return name

    def _literal(self, value: Value, format: Format) -> str:
        if isinstance(value, Pointer):
            if is_null(value):
                return "0"
            start = self._object(value.block)
            return (
                f"(void *)((char *){start} + {value.offset})"
                if value.offset
                else f"(void *){start}"
            )
        value = plain(value)
        if isinstance(value, float) and not math.isfinite(value):
            return "__builtin_inf()" if value > 0 else '__builtin_nan("")'
        if isinstance(value, float):
            return number_text(value, format.bits) + ("f" if format.bits == 32 else "")
        if abs(value) >> 64:
            raise _Unwritable
        if value < 0:
            return f"({value + 1}LL - 1)" if value == -(1 << 63) else str(value)
        return f"{value}{'u' if value >> 31 else ''}"

    def _call(self, event: Event) -> str:
        function, arguments = event.type, []
        for parameter, value in zip(function.parameters, event.value, strict=False):
            type = parameter.type
            if isinstance(value, Block) and re.fullmatch(r"[\w ]+", type.name):
                arguments.append(f"*({type.name} *){self._object(value)}")
            elif not is_scalar(type):
                raise _Unwritable
            else:
                arguments.append(self._literal(value, format_of(type)))
        for extra in event.value[len(arguments) :]:
            arguments.append(
                f"({_spelled(extra.format)}){self._literal(extra.value, extra.format)}"
            )
        name = "program_main" if function.name == "main" else function.name
        call, result = f"{name}({', '.join(arguments)});", event.block
        if result is None or result.kind == OUTSIDE or result not in self._names.passed:
            # A compiler drops the call of a `const` function whose result is not used.
            return call if function.result is None else f"WITNESS_USE({call[:-1]});"
        if event.offset:
            raise _Unwritable
        if result not in self._objects:
            self._objects[result] = f"witness_{len(self._objects)}_result"
            self._declarations.append(f"static void *{self._objects[result]};")
        return f"{self._objects[result]} = (void *){call}"

    def _stand_in(self, symbol: Symbol) -> str:
        """Under another name in C, so that it need not repeat the declaration's types."""
        label = f" WITNESS_IS({symbol.name})"
        if isinstance(symbol, Variable):
            block = next((b for b, v in self._variables.items() if v is symbol), None)
            size = max(symbol.type.size, block.size if block else 0, 1)
            align = f"__attribute__((aligned({max(symbol.align, 16)})))"
            return f"char witness_{symbol.name}[{size}]{label} {align} = {{0}};"
        block = next((b for b in self._results if b.function is symbol), None)
        return self._stub(f"witness_{symbol.name}", block, label)

    def _stub(self, name: str, block: Block | None, label: str) -> str:
        events = self._results.get(block, []) if block else []
        type: Type | None = next((e.type for e in events if e.value is not None), None)
        if type is not None and not is_scalar(type):
            raise _Unwritable
        format = None if type is None else format_of(type)
        head = f"{'void' if format is None else _spelled(format)} {name}(void)".replace("* ", "*")
        head = (
            f"{head}{label};\n{head}"
            if label
            else f'__attribute__((no_sanitize("undefined")))\nstatic {head}'
        )
        if format is None:
            return f"{head} {{}}"
        results = ["0" if e.value is None else self._literal(e.value, format) for e in events]
        return f"{head}\n{{\n{_returning(results)}}}"

    def _needs_replacing(self, name: str) -> bool:
        events = next(events for block, events in self._results.items() if block.name == name)
        if all(event.value is None for event in events):
            return False
        if name not in _REPLACEABLE:
            raise _Unwritable
        return True

    def _replacement(self, name: str) -> str:
        events = next(events for block, events in self._results.items() if block.name == name)
        (parameters, arguments), type = _REPLACEABLE[name], events[0].type
        if not isinstance(type, PointerType):
            results = [self._literal(event.value, format_of(type)) for event in events]
            return f"int witness_{name}({parameters})\n{{\n{_returning(results)}}}"
        real = f"__builtin_{name}({arguments})"
        results = [real if event.value is None else "0" for event in events]
        head = f"{'char' if name == 'strdup' else 'void'} *witness_{name}({parameters})"
        return f"{head}\n{{\n{_returning(results)}}}"


def _allocation(block: Block) -> str:
    """Of just the size that its contract says, or else large enough."""
    size = block.size + 0
    if block.assumed and block.character is not None:
        size += block.character.size * bool(block.last)
    elif block.assumed:
        size = max(size, block.type.size if block.type else 0, 1)
    if size or block.is_underrun:
        return f"__builtin_calloc({size}, 1)"
    return "(char *)__builtin_calloc(16, 1) + 16"  # AddressSanitizer makes no empty block


def _returning(results: list[str]) -> str:
    """A body that gives these in turn, and then keeps to the last."""
    usual = results[-1]
    cases = [f"case {at}: return {text};" for at, text in enumerate(results) if text != usual]
    counted = ["static int calls;", "switch (calls++) {", *cases, "}"] if cases else []
    return _indented([*counted, f"return {usual};"])


def _indented(lines: list[str]) -> str:
    return "".join(f"    {line}\n" for line in lines)
