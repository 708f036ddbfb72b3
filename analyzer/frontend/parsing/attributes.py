"""`__attribute__((...))` and `[[...]]`."""

from typing import Final

from pycparser import c_ast

from analyzer.frontend.lexical.tokens import IDENTIFIER
from analyzer.frontend.parsing.expressions import ExpressionParser

# Their arguments are not expressions, and mean nothing at run time.
_FREE_FORM: Final = ("availability", "external_source_symbol", "type_tag_for_datatype")


class AttributeParser(ExpressionParser):
    def starts_attribute(self, position: int) -> bool:
        kind = self.kinds[position]
        return kind == "__attribute__" or (kind == "[" and self.kinds[position + 1] == "[")

    def attributes(self) -> list[c_ast.Attribute]:
        found: list[c_ast.Attribute] = []
        while self.starts_attribute(self.position):
            opening, closing = ("(", ")") if self.accept("__attribute__") else ("[", "]")
            self.expect(opening)
            self.expect(opening)
            while self.peek() != closing:
                if not self.accept(","):
                    found.append(self._attribute(closing == "]"))
                    if self.peek() != closing:
                        self.expect(",")
            self.expect(closing)
            self.expect(closing)
        return found

    def gnu_attributes(self) -> list[c_ast.Attribute]:
        """For the places where `[[...]]` would belong to something else."""
        return self.attributes() if self.peek() == "__attribute__" else []

    def _attribute(self, bracketed: bool) -> c_ast.Attribute:
        first = self.position
        name = self._word()
        is_foreign = False
        if bracketed and self.accept(":"):
            self.expect(":")
            vendor, name = name, self._word()
            is_foreign = vendor != "gnu"
            if is_foreign:
                name = f"{vendor}::{name}"
        arguments: list[c_ast.Node] = []
        if self.peek() == "(":
            if is_foreign or name in _FREE_FORM:
                self.position = self.after_parentheses(self.position)
            else:
                arguments = self._attribute_arguments()
        return c_ast.Attribute(name, None, arguments, self.since(first))

    def _word(self) -> str:
        text = self.texts[self.position]
        if not text.isidentifier():
            raise self.expected("the name of an attribute", self.position)
        self.position += 1
        return text.removeprefix("__").removesuffix("__")

    def _attribute_arguments(self) -> list[c_ast.Node]:
        self.expect("(")
        arguments: list[c_ast.Node] = []
        while not self.accept(")"):
            if arguments:
                self.expect(",")
            is_word = self.peek() == IDENTIFIER and self.kinds[self.position + 1] in (",", ")")
            arguments.append(self.name() if is_word else self.type_or_assignment())
        return arguments
