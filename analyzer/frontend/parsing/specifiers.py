"""What stands before the declarators: storage, qualifiers and the type, records and enums too."""

from abc import abstractmethod
from typing import Final, final

from pycparser import c_ast

from analyzer.errors import AnalysisError
from analyzer.frontend.lexical.tokens import ADDRESS_SPACE, IDENTIFIER
from analyzer.frontend.parsing.attributes import AttributeParser
from analyzer.frontend.syntax import BUILTIN_TYPE_NAMES

QUALIFIERS: Final = frozenset(("const", "volatile", "restrict", "_Atomic"))
_STORAGE: Final = frozenset(
    ("typedef", "extern", "static", "auto", "register", "_Thread_local", "constexpr")
)
_TYPE_WORDS: Final = frozenset(
    {"void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "_Bool"}
    | {"_Complex", "__int128", "__int24", "__uint24", "_Fract", "_Accum", "_Sat"}
)
_WHOLE_TYPES: Final = frozenset(
    ("struct", "union", "enum", "typeof", "typeof_unqual", "__auto_type", "_BitInt")
)
_TYPE_STARTS: Final = (
    QUALIFIERS | _TYPE_WORDS | _WHOLE_TYPES | {"_Alignas", "__attribute__", ADDRESS_SPACE}
)
_DECLARATION_STARTS: Final = _TYPE_STARTS | _STORAGE | {"inline", "_Noreturn"}
_C23_WORDS: Final = ("bool", "constexpr", "thread_local")


@final
class Specifiers:
    def __init__(self, first: int) -> None:
        self.first = first
        self.type: c_ast.Node | None = None
        self.words: list[str] = []
        self.qualifiers: list[str] = []
        self.storage: list[str] = []
        self.function: list[str] = []
        self.alignments: list[c_ast.Node] = []
        self.attributes: list[c_ast.Attribute] = []


class SpecifierParser(AttributeParser):
    @abstractmethod
    def members(self) -> list[c_ast.Node]:
        """One declaration inside a struct or union."""

    def starts_type(self, position: int) -> bool:
        kind = self.kinds[position]
        if kind == IDENTIFIER:
            return self.texts[position] in self.type_names
        return kind in _TYPE_STARTS

    def starts_declaration(self, position: int) -> bool:
        return self.kinds[position] in _DECLARATION_STARTS or self.starts_type(position)

    def precedes_declaration(self) -> bool:
        """Whether an unknown name stands here where only a type or a keyword could."""
        after = self.kinds[self.position + 1]
        if self.peek() != IDENTIFIER or self.starts_type(self.position):
            return False
        return after == IDENTIFIER or (after in _DECLARATION_STARTS and after != "__attribute__")

    def unknown_type(self) -> AnalysisError:
        name = self.texts[self.position]
        hint = ""
        if name in _C23_WORDS:
            hint = "; it is a keyword with `-std=c23` in `cflags`"
        elif self.starts_declaration(self.position + 1):
            hint = f"; if it is another compiler's keyword, add `-D{name}=` to `cflags`"
        return self.source.error(f"unknown type name `{name}`{hint}", self.position)

    def specifiers(self) -> Specifiers:
        """With no type among them, the type is `int`."""
        found = Specifiers(self.position)
        self.descend()
        while self._specifier(found):
            pass
        self.depth -= 1
        place = (found.first, max(found.first, self.position - 1), found.first)
        if isinstance(found.type, c_ast.BitIntType) and found.words in (["signed"], ["unsigned"]):
            found.type.signedness = found.words.pop()
        if found.type is not None:
            if found.words:
                raise self._two_types(found.first)
        elif found.words:
            found.type = c_ast.IdentifierType(found.words, place)
        elif self.precedes_declaration() or (
            self.peek() == IDENTIFIER and self.kinds[self.position + 1] == "*"
        ):
            raise self.unknown_type()
        elif self.target.c23 and "auto" in found.storage:
            found.storage.remove("auto")
            found.type = c_ast.InferredType(place)
        else:
            found.type = c_ast.IdentifierType(["int"], place)
        return found

    def _specifier(self, found: Specifiers) -> bool:
        first = self.position
        kind = self.kinds[first]
        if kind in _TYPE_WORDS:
            found.words.append(kind)
        elif kind == IDENTIFIER:
            if not self._continues_type(found, self.texts[first]):
                return False
            found.words.append(self.texts[first])
        elif kind in _STORAGE:
            found.storage.append(kind)
        elif kind in _WHOLE_TYPES or (kind == "_Atomic" and self.kinds[first + 1] == "("):
            if found.type is not None:
                raise self._two_types(first)
            found.type = self._whole_type(kind, found)
            return True
        elif kind in QUALIFIERS:
            found.qualifiers.append(kind)
        elif kind in ("inline", "_Noreturn"):
            found.function.append(kind)
        elif kind == ADDRESS_SPACE:
            found.attributes.append(self.address_space())
        elif kind == "_Alignas":
            self.position += 1
            found.alignments.append(c_ast.Alignas(self._operand(), self.since(first)))
            return True
        elif self.starts_attribute(first):
            found.attributes += self.attributes()
            return True
        elif kind not in ("__extension__", "_Nonnull"):
            return False
        self.position += 1
        return True

    def _continues_type(self, found: Specifiers, name: str) -> bool:
        """Whether `name` is the type here, and not what is being declared."""
        if found.type is not None or name not in self.type_names:
            return False
        return not found.words or (found.words == ["_Complex"] and name in BUILTIN_TYPE_NAMES)

    def _two_types(self, position: int) -> AnalysisError:
        message = "syntax error: two types in one declaration; is a `;` missing?"
        return self.source.error(message, position)

    def address_space(self) -> c_ast.Attribute:
        at = self.position
        return c_ast.Attribute(self.texts[at].removeprefix("__"), None, [], (at, at, at))

    def _whole_type(self, kind: str, found: Specifiers) -> c_ast.Node:
        first = self.position
        self.position += 1
        if kind in ("struct", "union"):
            return self._record(kind, first)
        if kind == "enum":
            return self._enum(first)
        if kind == "__auto_type":
            return c_ast.InferredType(self.since(first))
        if kind == "_BitInt":
            return c_ast.BitIntType(self.parenthesized(), "signed", self.since(first))
        if kind == "_Atomic":
            found.qualifiers.append(kind)
            kind = "typeof"
        return c_ast.TypeOf(kind, self._operand(), self.since(first))

    def _operand(self) -> c_ast.Node:
        self.expect("(")
        node = self.type_name() if self.starts_type(self.position) else self.expression()
        self.expect(")")
        return node

    def _tag(self) -> str | None:
        if self.peek() == IDENTIFIER:
            return self.identifier()
        if self.peek() not in ("{", ":"):
            raise self.expected("a tag or `{`", self.position)
        return None

    def _record(self, kind: str, first: int) -> c_ast.Node:
        attributes = self.attributes()
        tag = self._tag()
        members: list[c_ast.Node] | None = None
        if tag is None or self.peek() == "{":
            self.expect("{")
            members = []
            while not self.accept("}"):
                members += self.members()
            attributes += self._packing(first)
            attributes += self.gnu_attributes()
        if kind == "struct":
            return c_ast.Struct(tag, members, self.since(first), attributes=attributes)
        return c_ast.Union(tag, members, self.since(first), attributes=attributes)

    def _packing(self, first: int) -> list[c_ast.Attribute]:
        place = (first, first, first)
        attributes = [c_ast.Attribute("packed", None, [], place)] if self.target.pack_all else []
        pack = self.pragmas.pack_at(self.position - 1)
        if pack != self.pragmas.pack_at(first):
            # GCC takes the value at the closing brace, and Clang that at the opening one.
            message = "a `#pragma pack` that changes inside a struct or union is not supported"
            raise self.source.error(message, first)
        if pack:
            limit = c_ast.Constant("int", str(pack), place)
            attributes.append(c_ast.Attribute("pragma pack", None, [limit], place))
        return attributes

    def _enum(self, first: int) -> c_ast.Node:
        attributes = self.attributes()
        tag = self._tag()
        underlying = self._underlying_type()
        values = None
        if tag is None or self.peek() == "{":
            values = self._enumerators()
            attributes += self.gnu_attributes()
        return c_ast.Enum(tag, values, underlying, self.since(first), attributes=attributes)

    def _underlying_type(self) -> c_ast.Typename | None:
        if self.peek() != ":" or not self.starts_type(self.position + 1):
            return None
        self.position += 1
        found = self.specifiers()
        place = self.since(found.first)
        base = c_ast.TypeDecl(None, found.qualifiers, None, found.type, place)
        return c_ast.Typename(None, found.qualifiers, None, base, place)

    def _enumerators(self) -> c_ast.EnumeratorList:
        first = self.position
        self.expect("{")
        values: list[c_ast.Node] = []
        while not values or self.peek() != "}":
            start = self.position
            name = self.identifier()
            attributes = self.attributes()
            value = self.conditional() if self.accept("=") else None
            self.declare(name, False)
            values.append(c_ast.Enumerator(name, value, self.since(start), attributes=attributes))
            if not self.accept(","):
                break
        self.expect("}")
        return c_ast.EnumeratorList(values, self.since(first))
