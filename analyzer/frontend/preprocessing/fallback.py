"""Preprocesses with pcpp where there is no compiler, mending where it departs from GCC."""

import copy
import os
import re
from collections.abc import Iterable, Iterator
from typing import Any, Final

from pcpp import Preprocessor

from analyzer.errors import AnalysisError
from analyzer.frontend.preprocessing.conditions import holds
from analyzer.frontend.preprocessing.encodings import compiler_text
from analyzer.frontend.preprocessing.fallback_lexer import NAME, SPACE, STRING, Lexer, Token
from analyzer.frontend.preprocessing.files import LIBC, OVERRIDES, PROBE
from analyzer.frontend.preprocessing.flags import FILE_OPTIONS
from analyzer.frontend.preprocessing.job import Job, Output, fixed_macros, missing_header
from analyzer.frontend.preprocessing.markers import Piece, parse_marker, quoted
from analyzer.frontend.preprocessing.predefined import standard_macros
from analyzer.limits import MAX_EXPANDED_TOKENS, MAX_INCLUDE_DEPTH

_PRAGMA: Final = "pragma"
_HAS_INCLUDE: Final = ("__has_include", "__has_include_next")
# GCC has nearly every attribute and builtin that code asks about.
_QUERIES: Final = ("__has_attribute", "__has_builtin", "__has_c_attribute")
_HEADER: Final = re.compile(r'"([^"]+)"|<([^>]+)>')


def run_pcpp(job: Job, macros: dict[str, str]) -> Output:
    expander = _Expander(job)
    try:
        return Output(_pieces(expander.run(macros | standard_macros(job.flags))))
    except (IndexError, AttributeError, TypeError, ValueError, AssertionError, RecursionError):
        # This is how pcpp answers a malformed directive.
        raise expander.error("malformed preprocessor directive or macro") from None


def _pieces(tokens: Iterable[Token]) -> list[Piece]:
    rows: list[tuple[str, int, list[str]]] = []
    is_open = False
    for token in tokens:
        if token.type == SPACE:
            continue
        if token.type == _PRAGMA or not is_open or rows[-1][:2] != (token.source, token.lineno):
            rows.append((token.source, token.lineno, []))
        is_open = token.type != _PRAGMA
        rows[-1][2].append(token.value)
    return [Piece(file, line, "\n" + " ".join(words)) for file, line, words in rows]


def _text(tokens: list[Token]) -> str:
    return "".join(token.value for token in tokens).strip()


class _Expander(Preprocessor):  # type: ignore[misc]
    def __init__(self, job: Job) -> None:
        super().__init__()
        self.lexer: Lexer = Lexer(self.lexer)
        self.macros: dict[str, Any] = {}
        self.rewrite_paths: list[str] = []
        self.expand_filemacro = False
        self.auto_pragma_once_enabled = False
        self._job = job
        self._folders = {
            option: [
                job.files.path(job.files.portable(path))
                for kind, path in job.flags.paths
                if kind == option
            ]
            for option in ("-iquote", "-I", "-isystem", "-idirafter")
        }
        self._open: list[tuple[str, str]] = []  # each file, and the folder it was found through
        self._renumbering: list[tuple[str, int]] = []  # for each open file, a name and a shift
        self._place = Token(NAME, "", 0, job.source)
        self._expanded = 0

    def run(self, macros: dict[str, str]) -> Iterator[Token]:
        flags = [f"-D{name}={value}" for name, value in macros.items()]
        flags += [f"-D{name}(x)=1" for name in _QUERIES] + [f"-D{n}={n}" for n in _HAS_INCLUDE]
        for flag in [*flags, *self._job.flags.macros, *fixed_macros()]:
            name, equals, value = flag[2:].partition("=")
            if flag.startswith("-U"):
                self.macros.pop(name, None)
            else:
                self.define(f"{name} {value if equals else 1}")
        yield from self._file(PROBE, "")
        for kind in FILE_OPTIONS:
            for option, path in self._job.flags.paths:
                if option == kind:
                    tokens = list(self._include(f'"{path}"', False))
                    yield from tokens if option == "-include" else ()
        if not self._job.instead:
            yield from self._file(self._job.files.path(self._job.source), "")

    def error(self, message: str) -> AnalysisError:
        return AnalysisError(message, self._place.source, self._place.lineno)

    def _file(self, path: str, folder: str) -> Iterator[Token]:
        if len(self._open) >= MAX_INCLUDE_DEPTH:
            raise self.error(f"#include is nested deeper than {MAX_INCLUDE_DEPTH} levels")
        self._open.append((path, folder))
        self._renumbering.append((self._job.files.name(path), 0))
        self.define(f"__FILE__ {quoted(self._renumbering[-1][0])}")
        yield from self.parsegen("", path, os.path.realpath(path))
        self._open.pop()
        self._renumbering.pop()

    def _find(self, header: str, is_next: bool) -> tuple[str, str] | None:
        match = _HEADER.match(header)
        if match is None:
            raise self.error('#include expects "FILE" or <FILE>')
        known = self._folders
        folders = [*known["-I"], OVERRIDES, *known["-isystem"], LIBC, *known["-idirafter"]]
        current, found_in = self._open[-1] if self._open else ("", "")
        if is_next and found_in in folders:
            folders = folders[folders.index(found_in) + 1 :]
        elif match[1]:
            beside = [os.path.dirname(current)] if current and not is_next else []
            folders = [*beside, *known["-iquote"], *folders]
        paths = ((os.path.join(folder, match[1] or match[2]), folder) for folder in folders)
        return next((found for found in paths if os.path.isfile(found[0])), None)

    def _include(self, header: str, is_next: bool) -> Iterator[Token]:
        found = self._find(header, is_next)
        if found is None:
            raise missing_header(
                self._job, header[1:-1], self._place.source, self._place.lineno, True
            )
        if os.path.realpath(found[0]) not in self.include_once:
            yield from self._file(*found)

    def _answered(self, tokens: list[Token]) -> list[Token]:
        result: list[Token] = []
        remaining = iter(tokens)
        for token in remaining:
            if token.value == "defined" or token.value in _HAS_INCLUDE:
                operand = ""
                while not operand or (operand[0] == "(" and operand[-1] != ")"):
                    operand = (operand + next(remaining, Token(NAME, ")")).value).lstrip()
                operand = operand.strip(" ()")
                if token.value == "defined":
                    answer = operand in self.macros
                else:
                    header = _text(self.expand_macros(self.tokenize(operand)))
                    header = operand if _HEADER.match(operand) else header
                    answer = self._find(header, token.value.endswith("next")) is not None
                token = self.tokenize(str(int(answer)))[0]
            result.append(token)
        return result

    # The public methods below override those of pcpp.

    def include(self, tokens: list[Token], line: list[Token]) -> Iterator[Token]:
        directive = next(token for token in line if token.value == "include")
        self._place = directive
        return self._include(_text(tokens), "include_next" in directive.expanded_from)

    def group_lines(self, _input: str, _source: str) -> Iterator[list[Token]]:
        files = self._job.files
        text = compiler_text(files.decoded(files.portable(self._open[-1][0])))
        line: list[Token] = []
        for token in self.lexer.tokens(text + "\n\n", self._renumbering[-1][0]):
            token.source, shift = self._renumbering[-1]
            token.lineno += shift
            line.append(token)
            if token.value == "\n":
                if re.match(r"# ?(line|pragma|[0-9]+) ", _text(line[:6])):
                    # These may change macros, and only this makes pcpp expand the text so far.
                    yield self.tokenize("#undef __absint_nothing\n")
                yield self._modernized(line)
                line = []

    def _modernized(self, line: list[Token]) -> list[Token]:
        """Spells the directives that pcpp lacks with those that it has."""
        words = [token for token in line if token.type != SPACE]
        if len(words) > 1 and words[0].value == "#":
            directive = self._place = words[1]
            if directive.value == "include_next":
                directive.expanded_from.append(directive.value)
                directive.value = "include"
            elif directive.value in ("elifdef", "elifndef"):
                test = "defined" if directive.value == "elifdef" else "!defined"
                directive.value = "elif"
                after = line.index(directive) + 1
                line[after:after] = self.tokenize(f" {test}")
        return line

    def evalexpr(self, tokens: list[Token]) -> tuple[bool, None]:
        # A macro may expand to `defined` or `__has_include`, so they are answered twice.
        expanded = self._answered(self.expand_macros(self._answered(tokens)))
        words = [token.value for token in expanded if token.type != SPACE]
        version = self.macros.get("__STDC_VERSION__")
        is_c23 = version is not None and _text(version.value) > "201710L"
        try:
            return holds(words, "__CHAR_UNSIGNED__" not in self.macros, is_c23), None
        except ValueError as error:
            raise self.error(f"cannot evaluate this condition: {error}") from None

    def define(self, tokens: str | list[Token]) -> None:
        words: list[Token] = self.tokenize(tokens) if isinstance(tokens, str) else tokens
        super().define(words)
        macro = self.macros[words[0].value]
        if macro.arglist is None and any(token.value == "##" for token in macro.value):
            macro.value = self.tokenize(re.sub(r" ?## ?", "", _text(macro.value)))

    def macro_expand_args(self, macro: Any, args: list[list[Token]]) -> Any:
        if macro.variadic and any(token.value == "__VA_OPT__" for token in macro.value):
            macro = self._without_options(macro, bool(_text(self.expand_macros(args[-1][:]))))
        # An empty argument must not let `##` join its neighbours.
        filled = [argument or self.tokenize("") for argument in args]
        if macro.variadic and macro.var_comma_patch and not _text(args[-1]):
            macro = self._without_comma(macro)
        result = super().macro_expand_args(macro, [[*map(copy.copy, one)] for one in filled])
        self._expanded += len(result)
        if self._expanded > MAX_EXPANDED_TOKENS:
            raise self.error(f"macros expand to more than {MAX_EXPANDED_TOKENS:,} tokens")
        return [token for token in result if token.value]

    def _without_options(self, macro: Any, keep: bool) -> Any:
        body: list[Token] = []
        level = 0
        opening = False
        for token in self._body(macro):
            if token.value == "__VA_OPT__" or (opening and token.type == SPACE):
                opening = True
            elif opening:
                opening, level = False, 1
            elif level:
                level += (token.value == "(") - (token.value == ")")
                body += [token] if keep and level else []
            else:
                body.append(token)
        return self._with_body(macro, body)

    def _without_comma(self, macro: Any) -> Any:
        body = self._body(macro)
        for index in reversed(range(len(body))):
            if [token.value for token in body[index : index + 3]] == [",", "##", macro.vararg]:
                del body[index : index + 3]
        return self._with_body(macro, body)

    def _body(self, macro: Any) -> list[Token]:
        """With the `#` operators, which pcpp takes out."""
        quoted_at = {index for _, index in macro.str_patch}
        body: list[Token] = []
        for index, token in enumerate(macro.value):
            body += self.tokenize(f"#{token.value}") if index in quoted_at else [token]
        return body

    def _with_body(self, macro: Any, body: list[Token]) -> Any:
        changed = copy.copy(macro)
        changed.value = body
        self.macro_prescan(changed)
        return changed

    def on_error(self, file: str, line: int, message: str) -> None:
        if file not in ("", "unknown"):
            self._place = Token(NAME, "", line, file)
        raise self.error(message)

    def on_directive_unknown(
        self, directive: Token, tokens: list[Token], _passing: bool, preceding: list[Token]
    ) -> bool | None:
        text = _text(tokens)
        if directive.value == "error":
            raise self.error(f"#error {text}")
        if directive.value == "pragma" and not text.startswith(("push_macro", "pop_macro")):
            # The line goes on to the output as its `#` token alone.
            preceding[0].type, preceding[0].value = _PRAGMA, f"#pragma {text}"
            for token in (directive, *tokens):
                token.type = SPACE
            return None
        if directive.value == "pragma":
            self._save_or_restore(tokens)
        elif directive.value == "line" or directive.value.isdigit():
            self._renumber(directive, _text(self.expand_macros(tokens)))
        elif directive.value not in ("warning", "ident", "sccs"):
            raise self.error(f"invalid or unsupported directive #{directive.value}")
        return True

    def _save_or_restore(self, tokens: list[Token]) -> None:
        name = next(token.value[1:-1] for token in tokens if token.type == STRING)
        saved: list[Any] = self.macros.setdefault(f"saved {name}", [])
        if tokens[0].value == "push_macro":
            saved.append(self.macros.get(name))
        elif saved and (macro := saved.pop()) is not None:
            self.macros[name] = macro
        else:
            self.macros.pop(name, None)

    def _renumber(self, directive: Token, rest: str) -> None:
        marker = parse_marker(f"#{directive.value} {rest}")
        if marker is None:
            raise self.error("#line expects a number and an optional file name")
        name, shift = self._renumbering[-1]
        name = self._job.files.name(marker.file) if marker.file else name
        self._renumbering[-1] = (name, shift + marker.line - directive.lineno - 1)
        self.define(f"__FILE__ {quoted(name)}")
