"""Expressions and initializers."""

from abc import abstractmethod
from typing import Final

from pycparser import c_ast

from analyzer.frontend import syntax
from analyzer.frontend.lexical.tokens import (
    CHARACTER,
    FLOATING,
    IDENTIFIER,
    INTEGER,
    PRECEDENCE,
    STRING,
)
from analyzer.frontend.parsing.cursor import Cursor

_ASSIGNMENTS: Final = frozenset(("=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="))
_PREFIXES: Final = frozenset(("+", "-", "!", "~", "*", "&", "++", "--", "__real__", "__imag__"))
_POSTFIXES: Final = frozenset(("[", "(", ".", "->", "++", "--"))
_CONSTANTS: Final = {
    INTEGER: "int",
    FLOATING: "float",
    CHARACTER: "char",
    "true": "bool",
    "false": "bool",
    "nullptr": "nullptr",
}
_TAKE_TYPES: Final = ("__builtin_convertvector", "__builtin_bit_cast")
_LITERAL_STORAGE: Final = ("static", "register", "constexpr", "_Thread_local")


class ExpressionParser(Cursor):
    @abstractmethod
    def starts_type(self, position: int) -> bool: ...

    @abstractmethod
    def type_name(self) -> c_ast.Typename: ...

    @abstractmethod
    def compound(self) -> c_ast.Compound: ...

    def expression(self) -> c_ast.Node:
        first = self.position
        node = self.assignment()
        if self.peek() != ",":
            return node
        anchor = self.position
        parts = [node]
        while self.accept(","):
            parts.append(self.assignment())
        return c_ast.ExprList(parts, (first, self.position - 1, anchor))

    def assignment(self) -> c_ast.Node:
        first = self.position
        left = self.conditional()
        anchor = self.position
        operator = self.kinds[anchor]
        if operator not in _ASSIGNMENTS:
            return left
        self.position += 1
        self.descend()
        right = self.assignment()
        self.depth -= 1
        return c_ast.Assignment(operator, left, right, (first, self.position - 1, anchor))

    def conditional(self) -> c_ast.Node:
        first = self.position
        test = self._binary(1)
        anchor = self.position
        if self.kinds[anchor] != "?":
            return test
        self.position += 1
        self.descend()
        if_true = None if self.peek() == ":" else self.expression()
        self.expect(":")
        if_false = self.conditional()
        self.depth -= 1
        return c_ast.TernaryOp(test, if_true, if_false, (first, self.position - 1, anchor))

    def value_or_range(self) -> c_ast.Node:
        first = self.position
        low = self.conditional()
        if not self.accept("..."):
            return low
        return syntax.Range(low, self.conditional(), self.since(first))

    def type_or_assignment(self) -> c_ast.Node:
        return self.type_name() if self.starts_type(self.position) else self.assignment()

    def parenthesized(self) -> c_ast.Node:
        self.expect("(")
        node = self.expression()
        self.expect(")")
        return node

    def string(self) -> syntax.StringLiteral:
        first = self.position
        if self.peek() != STRING:
            raise self.expected(STRING, first)
        while self.peek() == STRING:
            self.position += 1
        return syntax.StringLiteral(self.texts[first : self.position], self.since(first))

    def name(self) -> c_ast.ID:
        at = self.position
        return c_ast.ID(self.identifier(), (at, at, at))

    def _binary(self, lowest: int) -> c_ast.Node:
        first = self.position
        depth = self.depth
        left = self._unary()
        while True:
            anchor = self.position
            operator = self.kinds[anchor]
            precedence = PRECEDENCE.get(operator, 0)
            if precedence < lowest:
                self.depth = depth
                return left
            self.position += 1
            self.descend()
            right = self._binary(precedence + 1)
            left = c_ast.BinaryOp(operator, left, right, (first, self.position - 1, anchor))

    def _unary(self) -> c_ast.Node:
        """Leaves `depth` raised by what it nests; `_binary` puts it back."""
        first = self.position
        kind = self.kinds[first]
        node: c_ast.Node
        if kind == IDENTIFIER and self.texts[first] not in self.type_names:
            self.position += 1
            node = c_ast.ID(self.texts[first], (first, first, first))
        elif kind in _CONSTANTS:
            self.position += 1
            text = self.texts[first]
            spelling = text if kind == CHARACTER else text.replace("'", "")
            node = c_ast.Constant(_CONSTANTS[kind], spelling, (first, first, first))
        else:
            self.descend()
            return self._compound_unary(kind, first)
        return self._postfix(node, first) if self.kinds[self.position] in _POSTFIXES else node

    def _compound_unary(self, kind: str, first: int) -> c_ast.Node:
        if kind == "(":
            return self._cast_or_group(first)
        if kind in _PREFIXES:
            self.position += 1
            return c_ast.UnaryOp(kind, self._unary(), self.since(first))
        if kind in ("sizeof", "_Alignof", "__alignof__"):
            self.position += 1
            return c_ast.UnaryOp(kind, self._measured(), self.since(first))
        if self.accept("__extension__"):
            return self._unary()
        if self.accept("&&"):
            return syntax.LabelAddress(self.label_name(), self.since(first))
        return self._postfix(self._primary(kind, first), first)

    def _cast_or_group(self, first: int) -> c_ast.Node:
        self.position += 1
        storage = []
        while self.peek() in _LITERAL_STORAGE:
            storage.append(self.peek())
            self.position += 1
        if storage or self.starts_type(self.position):
            type_name = self.type_name()
            self.expect(")")
            if storage or self.peek() == "{":
                return self._compound_literal(type_name, storage, first)
            return c_ast.Cast(type_name, self._unary(), self.since(first))
        if self.peek() == IDENTIFIER and self.kinds[first + 2] in (")", "*"):
            self._refuse_unknown_cast(first + 1)
        node = self.compound() if self.peek() == "{" else self.expression()
        self.expect(")")
        return self._postfix(node, first)

    def _refuse_unknown_cast(self, name: int) -> None:
        """`(name *)` and `(name) 1` are no expressions, so say what is likely wrong."""
        after = self.kinds[name + 2]
        if after in ((")",) if self.kinds[name + 1] == "*" else (IDENTIFIER, INTEGER, FLOATING)):
            raise self.source.error(f"unknown type name `{self.texts[name]}`", name)

    def _compound_literal(self, of: c_ast.Typename, storage: list[str], first: int) -> c_ast.Node:
        values = self._initializer_list()
        return self._postfix(c_ast.CompoundLiteral(of, values, storage, self.since(first)), first)

    def _measured(self) -> c_ast.Node:
        first = self.position
        if self.peek() != "(" or not self.starts_type(first + 1):
            return self._unary()
        self.position += 1
        type_name = self.type_name()
        self.expect(")")
        return self._compound_literal(type_name, [], first) if self.peek() == "{" else type_name

    def _postfix(self, node: c_ast.Node, first: int) -> c_ast.Node:
        while True:
            anchor = self.position
            kind = self.kinds[anchor]
            if kind not in _POSTFIXES:
                return node
            self.position += 1
            self.descend()
            if kind == "[":
                index = self.expression()
                self.expect("]")
                node = c_ast.ArrayRef(node, index, (first, self.position - 1, anchor))
            elif kind == "(":
                arguments = self._arguments(self.texts[anchor - 1] in _TAKE_TYPES)
                node = c_ast.FuncCall(node, arguments, (first, self.position - 1, anchor))
            elif kind in (".", "->"):
                node = c_ast.StructRef(node, kind, self.name(), (first, anchor + 1, anchor))
            else:
                node = c_ast.UnaryOp("p" + kind, node, (first, anchor, anchor))

    def _arguments(self, may_be_types: bool) -> c_ast.ExprList | None:
        if self.accept(")"):
            return None
        first = self.position
        values: list[c_ast.Node] = []
        while not values or self.accept(","):
            values.append(self.type_or_assignment() if may_be_types else self.assignment())
        arguments = c_ast.ExprList(values, self.since(first))
        self.expect(")")
        return arguments

    def _primary(self, kind: str, first: int) -> c_ast.Node:
        if kind == STRING:
            return self.string()
        if kind == "_Generic":
            return self._generic_selection(first)
        if kind == "__builtin_offsetof":
            return self._offset_of(first)
        if kind == "__builtin_va_arg":
            self._open_builtin()
            return syntax.VaArg(self.assignment(), self._last_type(), self.since(first))
        if kind == "__builtin_types_compatible_p":
            self._open_builtin()
            return syntax.TypesCompatible(self.type_name(), self._last_type(), self.since(first))
        raise self.expected("an expression", first)

    def _open_builtin(self) -> None:
        self.position += 1
        self.expect("(")

    def _last_type(self) -> c_ast.Typename:
        self.expect(",")
        type_name = self.type_name()
        self.expect(")")
        return type_name

    def _generic_selection(self, first: int) -> c_ast.Node:
        self._open_builtin()
        control = self.type_or_assignment()
        associations: list[c_ast.Node] = []
        while not associations or self.peek() == ",":
            self.expect(",")
            start = self.position
            type_name = None if self.accept("default") else self.type_name()
            self.expect(":")
            value = self.assignment()
            associations.append(c_ast.GenericAssociation(type_name, value, self.since(start)))
        self.expect(")")
        return c_ast.GenericSelection(control, associations, self.since(first))

    def _offset_of(self, first: int) -> c_ast.Node:
        self._open_builtin()
        record = self.type_name()
        self.expect(",")
        path: list[c_ast.Node] = [self.name()]
        path += self._designators()
        self.expect(")")
        return syntax.OffsetOf(record, path, self.since(first))

    def initializer(self) -> c_ast.Node:
        return self._initializer_list() if self.peek() == "{" else self.assignment()

    def _initializer_list(self) -> c_ast.InitList:
        first = self.position
        self.expect("{")
        self.descend()
        items: list[c_ast.Node] = []
        while self.peek() != "}":
            items.append(self._initializer_item())
            if not self.accept(","):
                break
        self.expect("}")
        self.depth -= 1
        return c_ast.InitList(items, self.since(first))

    def _initializer_item(self) -> c_ast.Node:
        first = self.position
        kind = self.kinds[first]
        designators: list[c_ast.Node]
        if kind in (".", "["):
            designators = self._designators()
            # GNU C lets `[index] value` go without the sign.
            if not self.accept("=") and (kind == "." or len(designators) > 1):
                self.expect("=")
        elif kind == IDENTIFIER and self.kinds[first + 1] == ":":
            designators = [self.name()]
            self.position += 1
        else:
            return self.initializer()
        return c_ast.NamedInitializer(designators, self.initializer(), self.since(first))

    def _designators(self) -> list[c_ast.Node]:
        designators: list[c_ast.Node] = []
        while True:
            first = self.position
            if self.accept("."):
                designators.append(self.name())
            elif self.accept("["):
                index = self.value_or_range()
                self.expect("]")
                designators.append(c_ast.ArrayDesignator(index, self.since(first)))
            else:
                return designators
