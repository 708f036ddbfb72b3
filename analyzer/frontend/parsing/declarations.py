"""Declarators, declarations and function definitions."""

from typing import Final, final

from pycparser import c_ast

from analyzer.frontend.lexical.tokens import ADDRESS_SPACE, IDENTIFIER
from analyzer.frontend.parsing.specifiers import QUALIFIERS, SpecifierParser, Specifiers

_NAMED: Final = 0
_ABSTRACT: Final = 1
_EITHER: Final = 2
# After a `*`, GCC gives these to the pointer type and passes all others on to the declaration.
_POINTER_ATTRIBUTES: Final = ("aligned", "may_alias", "mode", "vector_size", "address_space")


@final
class Declarator:
    def __init__(self, anchor: int) -> None:
        self.name: str | None = None
        self.anchor = anchor
        self.derivations: list[c_ast.Node] = []  # the outermost type first
        self.attributes: list[c_ast.Attribute] = []


class DeclarationParser(SpecifierParser):
    def declaration(self, attributes: list[c_ast.Attribute]) -> list[c_ast.Node]:
        """A declaration or a function definition, after `attributes`."""
        if self.peek() == "_Static_assert":
            return [self._static_assert()]
        found = self.specifiers()
        found.attributes += attributes
        if self.accept(";"):
            return [self._decl(found, Declarator(found.first), None, None)]
        nodes: list[c_ast.Node] = []
        while True:
            declarator = self._declarator(_NAMED)
            self.declare(declarator.name or "", "typedef" in found.storage)
            self._declarator_suffix(declarator)
            if not nodes and self._starts_body(found, declarator):
                return [self._function(found, declarator)]
            if "typedef" in found.storage:
                nodes.append(self._typedef(found, declarator))
            else:
                value = self.initializer() if self.accept("=") else None
                nodes.append(self._decl(found, declarator, value, None))
            if not self.accept(","):
                self.expect(";")
                return nodes

    def members(self) -> list[c_ast.Node]:
        while self.accept("__extension__"):
            pass
        if self.accept(";"):
            return []
        if self.peek() == "_Static_assert":
            return [self._static_assert()]
        found = self._required_specifiers("a member or `}`")
        if self.accept(";"):
            return [self._decl(found, Declarator(found.first), None, None)]
        nodes: list[c_ast.Node] = []
        while True:
            is_padding = self.peek() == ":"
            declarator = Declarator(self.position) if is_padding else self._declarator(_NAMED)
            width = self.conditional() if self.accept(":") else None
            declarator.attributes += self.attributes()
            nodes.append(self._decl(found, declarator, None, width))
            if not self.accept(","):
                break
        if self.peek() != "}":
            self.expect(";")
        return nodes

    def type_name(self) -> c_ast.Typename:
        found = self._required_specifiers("a type")
        declarator = self._declarator(_ABSTRACT)
        return c_ast.Typename(
            None,
            found.qualifiers,
            found.alignments,
            self._type(found, declarator),
            self.since(found.first),
            attributes=found.attributes + declarator.attributes,
        )

    def _required_specifiers(self, what: str) -> Specifiers:
        first = self.position
        if self.starts_declaration(first) or self.starts_attribute(first):
            return self.specifiers()
        raise self.unknown_type() if self.peek() == IDENTIFIER else self.expected(what, first)

    def _static_assert(self) -> c_ast.Node:
        first = self.position
        self.position += 1
        self.expect("(")
        condition = self.conditional()
        message = self.string() if self.accept(",") else None
        self.expect(")")
        self.expect(";")
        return c_ast.StaticAssert(condition, message, self.since(first))

    def _type(self, found: Specifiers, declarator: Declarator) -> c_ast.Node:
        place = (found.first, self.position - 1, declarator.anchor)
        node: c_ast.Node = c_ast.TypeDecl(
            declarator.name, found.qualifiers, None, found.type, place
        )
        for derivation in declarator.derivations[::-1]:
            derivation.type = node
            node = derivation
        return node

    def _decl(
        self,
        found: Specifiers,
        declarator: Declarator,
        value: c_ast.Node | None,
        width: c_ast.Node | None,
    ) -> c_ast.Decl:
        return c_ast.Decl(
            declarator.name,
            found.qualifiers,
            found.alignments,
            found.storage,
            found.function,
            self._type(found, declarator),
            value,
            width,
            (found.first, self.position - 1, declarator.anchor),
            attributes=found.attributes + declarator.attributes,
        )

    def _typedef(self, found: Specifiers, declarator: Declarator) -> c_ast.Typedef:
        return c_ast.Typedef(
            declarator.name,
            found.qualifiers,
            found.storage,
            self._type(found, declarator),
            (found.first, self.position - 1, declarator.anchor),
            attributes=found.attributes + declarator.attributes,
        )

    def _declarator_suffix(self, declarator: Declarator) -> None:
        declarator.attributes += self.attributes()
        first = self.position
        if self.accept("asm"):
            self.expect("(")
            name = self.string()
            self.expect(")")
            declarator.attributes.append(c_ast.Attribute("asm", None, [name], self.since(first)))
            declarator.attributes += self.attributes()

    def _starts_body(self, found: Specifiers, declarator: Declarator) -> bool:
        if not declarator.derivations or "typedef" in found.storage:
            return False
        function = declarator.derivations[0]
        if not isinstance(function, c_ast.FuncDecl):
            return False
        is_old_style = function.args is not None and isinstance(function.args.params[0], c_ast.ID)
        return self.peek() == "{" or (is_old_style and self.starts_declaration(self.position))

    def _function(self, found: Specifiers, declarator: Declarator) -> c_ast.FuncDef:
        declaration = self._decl(found, declarator, None, None)
        self.open_scope()
        self.descend()
        parameters = declaration.type.args
        for parameter in parameters.params if parameters is not None else []:
            if not isinstance(parameter, c_ast.EllipsisParam) and parameter.name is not None:
                self.declare(parameter.name, False)
        old_style: list[c_ast.Node] = []
        while self.starts_declaration(self.position):
            first = self.position
            nodes = self.declaration([])
            if not all(isinstance(node, c_ast.Decl) for node in nodes):
                raise self.source.error("syntax error: expected a parameter or `{`", first)
            old_style += nodes
        body = self.compound()
        self.depth -= 1
        self.close_scope()
        place = (found.first, self.position - 1, declarator.anchor)
        return c_ast.FuncDef(declaration, old_style or None, body, place)

    def _declarator(self, naming: int) -> Declarator:
        declarator = Declarator(self.position)
        depth = self.depth
        self._derive(declarator, naming)
        self.depth = depth
        return declarator

    def _derive(self, declarator: Declarator, naming: int) -> None:
        declarator.attributes += self.attributes()
        pointers: list[c_ast.Node] = []
        while self.peek() == "*":
            self.descend()
            pointers.append(self._pointer(declarator))
        if self.peek() == IDENTIFIER and naming != _ABSTRACT:
            declarator.anchor = self.position
            declarator.name = self.identifier()
        elif self.peek() == "(" and (naming == _NAMED or self._is_grouping()):
            self.position += 1
            self.descend()
            self._derive(declarator, naming)
            self.expect(")")
        elif naming == _NAMED:
            raise self.expected("a name to declare", self.position)
        else:
            declarator.anchor = self.position - 1
        while self.peek() in ("(", "[", "__attribute__"):
            if self.starts_attribute(self.position):
                declarator.attributes += self.attributes()
            else:
                self.descend()
                suffix = self._parameters() if self.peek() == "(" else self._dimension()
                declarator.derivations.append(suffix)
        declarator.derivations += pointers[::-1]

    def _is_grouping(self) -> bool:
        """Whether this `(` encloses a declarator, and not parameters."""
        after = self.position + 1
        while self.kinds[after] == "__attribute__":
            after = self.after_parentheses(after + 1)
        if self.kinds[after] in (")", "...") or self.starts_attribute(after):
            return False
        return not self.starts_declaration(after)

    def _pointer(self, declarator: Declarator) -> c_ast.PtrDecl:
        first = self.position
        self.position += 1
        qualifiers: list[str] = []
        own: list[c_ast.Attribute] = []
        while True:
            kind = self.peek()
            if self.starts_attribute(self.position):
                for attribute in self.attributes():
                    is_own = attribute.name in _POINTER_ATTRIBUTES
                    (own if is_own else declarator.attributes).append(attribute)
                continue
            if kind in QUALIFIERS:
                qualifiers.append(kind)
            elif kind == ADDRESS_SPACE:
                own.append(self.address_space())
            elif kind != "_Nonnull":
                return c_ast.PtrDecl(qualifiers, None, self.since(first), attributes=own)
            self.position += 1

    def _dimension(self) -> c_ast.ArrayDecl:
        first = self.position
        self.position += 1
        qualifiers: list[str] = []
        while self.peek() in QUALIFIERS or self.peek() in ("static", "_Nonnull"):
            if self.peek() != "_Nonnull":
                qualifiers.append(self.peek())
            self.position += 1
        size: c_ast.Node | None = None
        if self.peek() == "*" and self.kinds[self.position + 1] == "]":
            self.position += 1
            size = c_ast.ID("*", self.since(self.position - 1))
        elif self.peek() != "]":
            size = self.assignment()
        self.expect("]")
        return c_ast.ArrayDecl(None, size, qualifiers, self.since(first))

    def _parameters(self) -> c_ast.FuncDecl:
        first = self.position
        self.position += 1
        if self.accept(")"):
            return c_ast.FuncDecl(None, None, self.since(first))
        is_old_style = (
            self.peek() == IDENTIFIER
            and not self.starts_type(self.position)
            and self.kinds[self.position + 1] in (",", ")")
        )
        self.open_scope()
        parameters: list[c_ast.Node] = []
        while not parameters or self.accept(","):
            if is_old_style:
                parameters.append(self.name())
            elif self.accept("..."):
                parameters.append(c_ast.EllipsisParam(self.since(self.position - 1)))
                break
            else:
                parameters.append(self._parameter())
        self.close_scope()
        self.expect(")")
        place = self.since(first)
        return c_ast.FuncDecl(c_ast.ParamList(parameters, place), None, place)

    def _parameter(self) -> c_ast.Decl:
        found = self._required_specifiers("a parameter")
        declarator = self._declarator(_EITHER)
        if declarator.name is not None:
            self.declare(declarator.name, False)
        return self._decl(found, declarator, None, None)
