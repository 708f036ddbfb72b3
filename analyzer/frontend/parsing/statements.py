"""Statements, inline assembly and the translation unit."""

from typing import Final, final

from pycparser import c_ast

from analyzer.frontend import syntax
from analyzer.frontend.lexical.tokens import END, IDENTIFIER, STRING
from analyzer.frontend.parsing.declarations import DeclarationParser

_KEYWORDS: Final = frozenset(
    ("if", "while", "do", "for", "switch", "return", "break", "continue", "goto", ";")
)


@final
class Parser(DeclarationParser):
    def translation_unit(self) -> c_ast.FileAST:
        nodes: list[c_ast.Node] = []
        while self.peek() != END:
            if self.accept(";") or self.accept("__extension__"):
                continue
            if self.peek() == "asm":
                nodes.append(self._asm())
                continue
            attributes = self.attributes()
            if self.accept(";"):
                continue
            # Old code leaves out the type, and so starts with the declarator.
            if not (self._starts_local() or self.peek() in (IDENTIFIER, "*", "(")):
                raise self.expected("a declaration", self.position)
            nodes += self.declaration(attributes)
        return c_ast.FileAST(nodes, (0, max(self.position - 1, 0), 0))

    def compound(self) -> c_ast.Compound:
        first = self.position
        self.expect("{")
        self.open_scope()
        labels = self.declare_local_labels()
        items: list[c_ast.Node] = []
        while not self.accept("}"):
            if self.peek() == END:
                raise self.source.error("syntax error: this `{` is never closed", first)
            attributes = self._prefix(items)
            if self._starts_local():
                items += self.declaration(attributes)
            elif self.peek() not in ("}", END):
                items.append(self._unlabelled())
        self.restore_labels(labels)
        self.close_scope()
        return c_ast.Compound(items, self.since(first))

    def _starts_local(self) -> bool:
        position = self.position
        while self.kinds[position] == "__extension__":
            position += 1
        return self.starts_declaration(position) or self.kinds[position] == "_Static_assert"

    def _prefix(self, items: list[c_ast.Node]) -> list[c_ast.Attribute]:
        """Adds labels to `items`, and returns the attributes of what follows them."""
        while True:
            attributes = self.attributes()
            first = self.position
            kind = self.kinds[first]
            if kind == IDENTIFIER and self.kinds[first + 1] == ":":
                name = self.label_name()
                self.position += 1
                items.append(c_ast.Label(name, None, self.since(first), attributes=attributes))
            elif kind == "case":
                self.position += 1
                value = self.value_or_range()
                self.expect(":")
                items.append(c_ast.Case(value, [], self.since(first)))
            elif kind == "default":
                self.position += 1
                self.expect(":")
                items.append(c_ast.Default([], self.since(first)))
            else:
                return attributes

    def _statement(self) -> c_ast.Node:
        first = self.position
        items: list[c_ast.Node] = []
        self._prefix(items)
        statement = self._unlabelled()
        if not items:
            return statement
        items.append(statement)
        return c_ast.Compound(items, self.since(first))

    def _unlabelled(self) -> c_ast.Node:
        first = self.position
        kind = self.kinds[first]
        node: c_ast.Node
        self.descend()
        if kind == "{":
            node = self.compound()
        elif kind in _KEYWORDS:
            self.position += 1
            self.open_scope()
            node = self._after_keyword(kind, first)
            self.close_scope()
        elif kind == "asm":
            node = self._asm()
        else:
            if self.precedes_declaration():
                raise self.unknown_type()
            node = self.expression()
            self.expect(";")
        self.depth -= 1
        return node

    def _after_keyword(self, kind: str, first: int) -> c_ast.Node:
        if kind == "if":
            test = self.parenthesized()
            if_true = self._statement()
            if_false = self._statement() if self.accept("else") else None
            return c_ast.If(test, if_true, if_false, self.since(first))
        if kind == "for":
            return self._for(first)
        if kind == "while":
            return c_ast.While(self.parenthesized(), self._statement(), self.since(first))
        if kind == "switch":
            return c_ast.Switch(self.parenthesized(), self._statement(), self.since(first))
        if kind == "do":
            body = self._statement()
            self.expect("while")
            test = self.parenthesized()
            self.expect(";")
            return c_ast.DoWhile(test, body, self.since(first))
        if kind == "return":
            return c_ast.Return(self._optional_expression(";"), self.since(first))
        if kind == "goto":
            return self._goto(first)
        if kind == ";":
            return c_ast.EmptyStatement(self.since(first))
        self.expect(";")
        place = self.since(first)
        return c_ast.Break(place) if kind == "break" else c_ast.Continue(place)

    def _optional_expression(self, closing: str) -> c_ast.Node | None:
        node = None if self.peek() == closing else self.expression()
        self.expect(closing)
        return node

    def _for(self, first: int) -> c_ast.Node:
        self.expect("(")
        start = self.position
        attributes = self.attributes()
        init: c_ast.Node | None
        if self._starts_local():
            init = c_ast.DeclList(self.declaration(attributes), self.since(start))
        elif self.precedes_declaration():
            raise self.unknown_type()
        else:
            init = self._optional_expression(";")
        test = self._optional_expression(";")
        step = self._optional_expression(")")
        return c_ast.For(init, test, step, self._statement(), self.since(first))

    def _goto(self, first: int) -> c_ast.Node:
        if self.accept("*"):
            address = self.expression()
            self.expect(";")
            return syntax.ComputedGoto(address, self.since(first))
        label = self.label_name()
        self.expect(";")
        return c_ast.Goto(label, self.since(first))

    def _asm(self) -> syntax.Asm:
        first = self.position
        self.position += 1
        while self.peek() in ("volatile", "inline", "goto", "const"):
            self.position += 1
        self.expect("(")
        template = self.string().plain_text()
        basic = self.peek() != ":"
        outputs = self._asm_operands()
        inputs = self._asm_operands()
        clobbers: list[str] = []
        if self.accept(":") and self.peek() == STRING:
            while not clobbers or self.accept(","):
                clobbers.append(self.string().plain_text())
        labels: list[str] = []
        if self.accept(":") and self.peek() == IDENTIFIER:
            while not labels or self.accept(","):
                labels.append(self.label_name())
        self.expect(")")
        self.expect(";")
        return syntax.Asm(template, outputs, inputs, clobbers, labels, basic, self.since(first))

    def _asm_operands(self) -> list[syntax.AsmOperand]:
        operands: list[syntax.AsmOperand] = []
        if self.accept(":") and self.peek() not in (":", ")"):
            while not operands or self.accept(","):
                first = self.position
                if self.accept("["):
                    self.identifier()
                    self.expect("]")
                constraint = self.string().plain_text()
                value = self.parenthesized()
                operands.append(syntax.AsmOperand(constraint, value, self.since(first)))
        return operands
