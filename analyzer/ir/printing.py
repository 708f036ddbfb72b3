"""The intermediate form as text: C for an expression or a place, and a listing of a program."""

from typing import Final

from analyzer.ir import expressions as ex
from analyzer.ir import instructions as ins
from analyzer.ir.program import Function, InitialTable, InitialValue, Program
from analyzer.ir.symbols import Variable
from analyzer.ir.types import ArrayType, FloatType, PointerType

_POSTFIX: Final = 12
_PREFIX: Final = 11
_PRECEDENCE: Final = {
    operator: level
    for level, operators in enumerate(
        ("|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
    )
    for operator in operators.split()
}
_LONGEST_TABLE: Final = 16


def expression_text(expression: ex.Expression) -> str:
    """As a user would write it: no implicit casts, and a temporary is the source it stands for."""
    return _Printer(False).expression(expression, 0)


def place_text(place: ex.Place) -> str:
    return _Printer(False).place(place, 0)


def function_text(function: Function) -> str:
    """With every cast, and with temporaries and labels numbered."""
    printer = _Printer(True)
    parameters = [f"{each.type} {printer.variable(each)}" for each in function.parameters]
    parameters += ["..."] * function.signature.variadic
    if not function.defined:
        return f"extern {function.name}: {function.signature}"
    lines = [f"{function.signature.result} {function.name}({', '.join(parameters)}):"]
    for instruction in function.body:
        indent = "" if isinstance(instruction, ins.Label) else "  "
        lines.append(indent + printer.instruction(instruction))
    return "\n".join(lines)


def program_text(program: Program) -> str:
    parts = [_static_text(variable, values) for variable, values in program.statics.items()]
    return "\n".join(parts + [function_text(function) for function in program.functions]) + "\n"


def _static_text(variable: Variable, values: list[InitialValue | InitialTable]) -> str:
    entries: list[str] = []
    for initial in values:
        if isinstance(initial, InitialValue):
            text = _Printer(True).expression(initial.value, 0)
        else:
            more = " ..." if len(initial.values) > _LONGEST_TABLE else ""
            text = " ".join(str(number) for number in initial.values[:_LONGEST_TABLE]) + more
        byte, bit = divmod(initial.bit_offset, 8)
        entries.append(f"@{byte}.{bit}: {text}" if bit else f"@{byte}: {text}")
    head = f"{'static' if variable.defined else 'extern'} {variable.name}: {variable.type}"
    return f"{head} = {{{', '.join(entries)}}}" if entries else head


def _bracket(text: str, level: int, needed: int) -> str:
    return f"({text})" if level < needed else text


class _Printer:
    """`needed` is the lowest precedence that can do without parentheses."""

    def __init__(self, literal: bool) -> None:
        self._literal = literal
        self._temporaries: dict[Variable, int] = {}
        self._labels: dict[ins.Label, int] = {}

    def variable(self, variable: Variable) -> str:
        if not variable.temporary or variable.name != "tmp":
            return variable.name
        if not self._literal:
            return variable.span.source.locate(variable.span).text
        return f"t{self._temporaries.setdefault(variable, len(self._temporaries) + 1)}"

    def place(self, place: ex.Place, needed: int) -> str:
        if isinstance(place, ex.Named):
            name = self.variable(place.variable)
            return f"({name})" if needed and place.variable.temporary and " " in name else name
        if isinstance(place, ex.Element):
            return f"{self.place(place.array, _POSTFIX)}[{self.expression(place.index, 0)}]"
        if isinstance(place, ex.Member):
            record = place.record
            while isinstance(record, ex.Member) and not record.field.name:
                record = record.record
            if isinstance(record, ex.Deref) and not isinstance(record.pointer, ex.PointerAdd):
                return f"{self.expression(record.pointer, _POSTFIX)}->{place.field.name}"
            return f"{self.place(record, _POSTFIX)}.{place.field.name}"
        assert isinstance(place, ex.Deref)
        pointer = place.pointer
        if isinstance(pointer, ex.PointerAdd) and pointer.scale == place.type.size:
            return (
                f"{self.expression(pointer.pointer, _POSTFIX)}[{self.expression(pointer.index, 0)}]"
            )
        return _bracket(f"*{self.expression(pointer, _PREFIX)}", _PREFIX, needed)

    def expression(self, node: ex.Expression, needed: int) -> str:
        if isinstance(node, ex.Load):
            return self.place(node.place, needed)
        if isinstance(node, ex.IntConstant):
            return str(node.value)
        if isinstance(node, ex.Choice):
            return f"choice({node.count})"
        if isinstance(node, ex.FloatConstant):
            narrow = isinstance(node.type, FloatType) and node.type.bits < 64
            return _shortest_single(node.value) if narrow else repr(node.value)
        if isinstance(node, ex.FunctionAddress):
            return node.function.name
        if isinstance(node, (ex.Binary, ex.Compare)):
            return self._infix(node.left, node.operator, node.right, needed)
        if isinstance(node, ex.PointerDifference):
            return self._infix(node.left, "-", node.right, needed)
        if isinstance(node, ex.PointerAdd):
            return self._infix(node.pointer, "-" if node.scale < 0 else "+", node.index, needed)
        if isinstance(node, ex.AddressOf):
            decays = isinstance(node.type, PointerType) and node.type.target is not node.place.type
            if decays and isinstance(node.place.type, ArrayType) and not self._literal:
                return self.place(node.place, needed)
            return _bracket(f"&{self.place(node.place, _PREFIX)}", _PREFIX, needed)
        if isinstance(node, ex.Unary):
            operand = self.expression(node.operand, _PREFIX)
            operand = f"({operand})" if operand.startswith("-") else operand
            return _bracket(node.operator + operand, _PREFIX, needed)
        assert isinstance(node, ex.Cast)
        if not node.explicit and not self._literal:
            return self.expression(node.operand, needed)
        return _bracket(f"({node.type}){self.expression(node.operand, _PREFIX)}", _PREFIX, needed)

    def _infix(self, left: ex.Expression, operator: str, right: ex.Expression, needed: int) -> str:
        level = _PRECEDENCE[operator]
        text = f"{self.expression(left, level)} {operator} {self.expression(right, level + 1)}"
        return _bracket(text, level, needed)

    def _label(self, label: ins.Label) -> str:
        return f"L{self._labels.setdefault(label, len(self._labels) + 1)}"

    def _list(self, expressions: list[ex.Expression]) -> str:
        return ", ".join(self.expression(each, 0) for each in expressions)

    def instruction(self, node: ins.Instruction) -> str:
        if isinstance(node, ins.Assign):
            return f"{self.place(node.place, 0)} = {self.expression(node.value, 0)}"
        if isinstance(node, ins.Call):
            call = f"{self.expression(node.callee, _POSTFIX)}({self._list(node.arguments)})"
            return call if node.result is None else f"{self.variable(node.result)} = {call}"
        if isinstance(node, ins.Label):
            return f"{self._label(node)}:"
        if isinstance(node, ins.Jump):
            return f"goto {self._label(node.target)}"
        if isinstance(node, ins.Branch):
            condition = self.expression(node.condition, 0)
            return (
                f"if {condition} goto {self._label(node.then)} else {self._label(node.otherwise)}"
            )
        if isinstance(node, ins.Switch):
            cases = [
                f"{low if low == high else f'{low}...{high}'}: {self._label(label)}"
                for low, high, label in node.cases
            ]
            cases.append(f"default: {self._label(node.default)}")
            return f"switch {self.expression(node.value, 0)} {{{', '.join(cases)}}}"
        return self._other(node)

    def _other(self, node: ins.Instruction) -> str:
        if isinstance(node, ins.Clear):
            return f"clear {self.place(node.place, 0)}"
        if isinstance(node, ins.Evaluate):
            return f"evaluate {self.expression(node.value, 0)}"
        if isinstance(node, ins.Declare):
            return f"declare {self.variable(node.variable)}"
        if isinstance(node, ins.Allocate):
            return f"{self.variable(node.pointer)} = allocate {self.expression(node.size, 0)}"
        if isinstance(node, ins.EndLifetime):
            return f"end {', '.join(self.variable(each) for each in node.variables)}"
        if isinstance(node, ins.Require):
            return f"require[{node.kind}] {self.expression(node.condition, 0)}"
        if isinstance(node, ins.Assembly):
            outputs = ", ".join(self.place(each, 0) for each in node.outputs)
            memory = " : memory" if node.clobbers_memory else ""
            return f'asm "{node.template}" : {outputs} : {self._list(node.inputs)}{memory}'
        if isinstance(node, ins.Unsupported):
            return f"unsupported: {node.message}"
        return "return" if isinstance(node, ins.Return) else "halt"


def _shortest_single(number: float) -> str:
    """The fewest digits that give this binary32 number back."""
    for digits in range(1, 10):
        short = float(f"{number:.{digits}g}")
        if abs(short - number) <= abs(number) * 2.0**-25:
            return f"{short!r}f"
    return repr(number)
