"""Leads from a unit's tokens back to the user's files, through macros."""

from bisect import bisect_right
from typing import final

from analyzer.errors import AnalysisError
from analyzer.frontend.lexical.alignment import Origin, align
from analyzer.frontend.lexical.written import WrittenFile, canonical_text, is_open
from analyzer.ir.spans import Extent, Span
from analyzer.limits import MAX_QUOTED_TOKENS


@final
class TokenMap:
    """A row is a line of preprocessed text. Columns are worked out only when asked for."""

    def __init__(self, path: str, originals: dict[str, str], system_files: frozenset[str]) -> None:
        self.tokens: list[str] = []
        self._originals = originals
        self._system_files = system_files
        self._row_starts = [0]
        self._row_files = [path]
        self._row_lines = [1]
        self._written: dict[str, WrittenFile] = {}
        self._lines: dict[str, list[str]] = {}
        self._is_open: dict[int, bool] = {}  # by row
        # Row to the first token of its passage, and the origins of the passage's tokens.
        self._aligned: dict[int, tuple[int, list[Origin] | None]] = {}

    def add_row(self, file: str, line: int, tokens: list[str]) -> None:
        self._row_starts.append(len(self.tokens))
        self._row_files.append(file)
        self._row_lines.append(line)
        self.tokens.extend(tokens)

    def span(self, first: int, last: int, anchor: int) -> Span:
        row = self._row(anchor)
        file, line = self._row_files[row], self._row_lines[row]
        if self._may_hold_later_lines(row) and (origin := self._origin(anchor, file)) is not None:
            line = self._written[file].start(origin[2])[0]
        return Span(self, file, line, first, last, anchor)

    def error(self, message: str, token: int) -> AnalysisError:
        token = max(0, min(token, len(self.tokens) - 1))
        span = self.span(token, token, token)
        return AnalysisError(message, span.file, span.line, self.locate(span).column)

    def is_system(self, file: str) -> bool:
        return file in self._system_files

    def locate(self, span: Span) -> Extent:
        anchor = self._origin(span.anchor, span.file)
        if anchor is None:
            text = self._expanded_text(span)
            return Extent(1, span.line, 1, span.line, 2, text, text)
        first, last, use_first = anchor
        is_short = span.last - span.first < MAX_QUOTED_TOKENS
        used = [first]
        for token in range(span.first, span.last + 1) if is_short else [span.first, span.last]:
            origin = self._origin(token, span.file)
            if origin is not None:
                first, last = min(first, origin[0]), max(last, origin[1])
                used.append(origin[0])
        written = self._written[span.file]
        indices = list(range(first, min(last + 1, first + MAX_QUOTED_TOKENS)))
        if is_short:  # leave out what `#if` did
            passages = {written.passage_number(index) for index in used}
            indices = [index for index in indices if written.passage_number(index) in passages]
        text = canonical_text([written.tokens[index] for index in indices])
        line, column = written.start(anchor[0])
        if line != span.line:
            # For an argument on a later line, compilers and sanitizers name the macro's place.
            column = written.start(use_first)[1]
        start_line, start_column = written.start(first)
        end_line, end_column = written.end(last)
        label = text if self._is_all_of(span, first, last) else self._expanded_text(span)
        return Extent(column, start_line, start_column, end_line, end_column, text, label)

    def _expanded_text(self, span: Span) -> str:
        stop = min(span.last + 1, span.first + MAX_QUOTED_TOKENS)
        return canonical_text(self.tokens[span.first : stop])

    def _is_all_of(self, span: Span, first: int, last: int) -> bool:
        """Whether these written tokens gave nothing but the span and parentheses around it."""
        for token, step, bracket in ((span.first - 1, -1, "("), (span.last + 1, 1, ")")):
            while 0 <= token < len(self.tokens) and self.tokens[token] == bracket:
                token += step
            origin = self._origin(token, span.file)
            if origin is not None and first <= origin[0] and origin[1] <= last:
                return False
        return True

    def _row(self, token: int) -> int:
        return max(bisect_right(self._row_starts, token) - 1, 0)

    def _may_hold_later_lines(self, row: int) -> bool:
        """A preprocessor may join the lines around a splice, a comment or a macro's arguments."""
        file, line = self._row_files[row], self._row_lines[row]
        is_last = row + 1 == len(self._row_lines)
        if (not is_last and self._row_lines[row + 1] == line + 1) or file not in self._originals:
            return False
        if row not in self._is_open:
            if file not in self._lines:
                self._lines[file] = self._originals[file].split("\n")
            self._is_open[row] = any(map(is_open, self._lines[file][line - 1 : line]))
        return self._is_open[row]

    def _origin(self, token: int, file: str) -> Origin | None:
        """The written tokens in `file` that gave this one."""
        row = self._row(token)
        if self._row_files[row] != file or file not in self._originals:
            return None
        if row not in self._aligned:
            self._align_passage(row, file)
        start, origins = self._aligned[row]
        if origins is None or not 0 <= token - start < len(origins):
            return None
        return origins[token - start]

    def _align_passage(self, row: int, file: str) -> None:
        if file not in self._written:
            self._written[file] = WrittenFile(self._originals[file])
        written = self._written[file]
        passage = written.passage(self._row_lines[row])
        if passage is None:
            self._aligned[row] = (0, None)
            return
        first, stop = passage
        low, high = row, row + 1
        top, bottom = written.start(first)[0], written.end(stop - 1)[0]
        while low > 1 and self._continues(low) and self._row_lines[low - 1] >= top:
            low -= 1
        rows = len(self._row_starts)
        while high < rows and self._continues(high) and self._row_lines[high] <= bottom:
            high += 1
        start = self._row_starts[low]
        end = self._row_starts[high] if high < rows else len(self.tokens)
        origins = align(_keys(written.tokens[first:stop]), _keys(self.tokens[start:end]))
        if origins is not None:
            origins = [(first + a, first + b, first + c) for a, b, c in origins]
        for member in range(low, high):
            self._aligned[member] = (start, origins)

    def _continues(self, row: int) -> bool:
        same_file = self._row_files[row - 1] == self._row_files[row]
        return same_file and self._row_lines[row - 1] <= self._row_lines[row]


def _keys(tokens: list[str]) -> list[str]:
    """Beyond ASCII, an editor and a preprocessor may spell one token differently."""
    return [
        token if token.isascii() and "\\U" not in token and "\\u" not in token else "é"
        for token in tokens
    ]
