"""Cuts preprocessed text into tokens, and notes where each line of it came from."""

from typing import Final, final

from analyzer.errors import AnalysisError
from analyzer.frontend.lexical.tokens import (
    END,
    IDENTIFIER,
    INVALID,
    TOKEN,
    classify,
    complaint,
    fixed_kinds,
    identifier_name,
)
from analyzer.frontend.parsing.pragmas import Pragmas
from analyzer.frontend.preprocess import Preprocessed
from analyzer.frontend.preprocessing.markers import parse_marker
from analyzer.frontend.sourcemap import TokenMap
from analyzer.limits import MAX_TOKENS

_LOOKAHEAD: Final = 4
_HARMLESS_DIRECTIVES: Final = ("define", "undef", "ident", "sccs")


@final
class Tokens:
    """Parallel lists, which end in enough END tokens for any lookahead."""

    def __init__(self, unit: Preprocessed) -> None:
        self.source = TokenMap(unit.path, unit.originals, unit.system_files)
        self.pragmas = Pragmas(unit.target.pack)
        self._scan(unit)
        self.texts: list[str] = self.source.tokens + [""] * _LOOKAHEAD
        self.kinds = self._classify(unit)

    def _scan(self, unit: Preprocessed) -> None:
        source = self.source
        find_tokens = TOKEN.findall
        file = unit.path
        line = 0
        for row in unit.text.split("\n"):
            line += 1
            if not row:
                continue
            found: list[str] = find_tokens(row)
            if not found:
                continue
            if found[0] != "#":
                if "_Pragma" in row:
                    found = self._without_pragma_operators(found, file, line)
                source.add_row(file, line, found)
                if len(source.tokens) > MAX_TOKENS:
                    message = f"the unit has more than the limit of {MAX_TOKENS:,} tokens"
                    raise AnalysisError(message, file, line)
            elif (marker := parse_marker(row)) is not None:
                file = marker.file or file
                line = marker.line - 1
            elif found[1:2] == ["pragma"]:
                self.pragmas.read(found[2:], len(source.tokens), file, line)
            elif len(found) > 1 and found[1] not in _HARMLESS_DIRECTIVES:
                message = f"unexpected directive `#{found[1][:40]}` in preprocessed text"
                raise AnalysisError(message, file, line)

    def _without_pragma_operators(self, row: list[str], file: str, line: int) -> list[str]:
        """Compilers turn `_Pragma("...")` into a directive, but pcpp does not."""
        kept: list[str] = []
        for token in row:
            kept.append(token)
            if token == ")" and kept[-4:-2] == ["_Pragma", "("] and kept[-2].endswith('"'):
                words = TOKEN.findall(kept[-2].partition('"')[2][:-1])
                del kept[-4:]
                self.pragmas.read(words, len(self.source.tokens) + len(kept), file, line)
        return kept

    def _classify(self, unit: Preprocessed) -> list[str]:
        kind_of = fixed_kinds(unit.target)
        kind_of[""] = END
        renamed: dict[str, str] = {}
        for text in dict.fromkeys(self.texts):
            if text not in kind_of:
                kind = kind_of[text] = classify(text)
                if kind == INVALID:
                    raise self.source.error(complaint(text), self.texts.index(text))
                if kind == IDENTIFIER and "\\" in text:
                    renamed[text] = identifier_name(text)
        kinds = [kind_of[text] for text in self.texts]
        if renamed:
            self.texts = [renamed.get(text, text) for text in self.texts]
        return kinds
