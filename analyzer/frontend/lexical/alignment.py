"""Finds which written token each preprocessed token of a passage came from.

Preprocessors do not tell. So the written tokens are read as a pattern, in which each use of a macro
stands for any run of tokens, and each macro's arguments are then looked for in its expansion.
"""

from typing import Final, final

from analyzer.frontend.lexical.neighbours import share_out
from analyzer.limits import COLUMN_MACRO_NESTING, COLUMN_SEARCH_STEPS

# The first and last written token, and the name of the outermost macro around them.
Origin = tuple[int, int, int]

_OPENING: Final = ("(", "[", "{")
_CLOSING: Final = (")", "]", "}")


def align(written: list[str], expanded: list[str]) -> list[Origin] | None:
    """The origin of each expanded token, or None if `written` cannot have given them."""
    if written == expanded:
        return [(index, index, index) for index in range(len(written))]
    return _Aligner(written, expanded).run()


@final
class _Aligner:
    def __init__(self, written: list[str], expanded: list[str]) -> None:
        self.written = written
        self.expanded = expanded
        self.written_partner = _partners(written)
        self.partner = _partners(expanded)
        self.surviving = set(expanded)
        self.origins = [(0, len(written) - 1)] * len(expanded)
        self.outermost = [0] * len(expanded)
        self.steps = COLUMN_SEARCH_STEPS + 4 * len(expanded)

    def run(self) -> list[Origin] | None:
        for lenient in (False, True):
            path = self._match(0, len(self.written), 0, len(self.expanded), lenient, True)
            if path is not None:
                self._record(self._with_neighbours_apart(path), 0)
                break
        if path is None and self.steps > 0:
            return None
        return [(*own, outer) for own, outer in zip(self.origins, self.outermost, strict=True)]

    def _is_macro(self, index: int, lenient: bool) -> bool:
        token = self.written[index]
        return token.isidentifier() and (lenient or token not in self.surviving)

    def _use_end(self, index: int, stop: int) -> int:
        if index + 1 < stop and self.written[index + 1] == "(":
            return max(self.written_partner[index + 1], index) + 1
        return index + 1

    def _unit_end(self, at: int) -> int:
        """After the token or the bracketed group at `at`; -1 if it is an unpaired bracket."""
        token = self.expanded[at]
        if token in _OPENING and self.partner[at] > at:
            return self.partner[at] + 1
        return -1 if token in _OPENING or token in _CLOSING else at + 1

    def _match(
        self, start: int, stop: int, at: int, limit: int, lenient: bool, whole: bool
    ) -> list[tuple[int, int]] | None:
        """The pairs of places, written and expanded, at which each token or macro use starts.

        Unless `lenient`, a macro is a name that did not survive, and its brackets pair up. Unless
        `whole`, the match may end before `limit`, and no macro is empty.
        """
        # A state is two places, and whether the first is that after a macro still expanding.
        first = (start, at, False)
        parents = {first: first}
        pending = [first]
        while pending and self.steps > 0:
            self.steps -= 1
            state = pending.pop()
            index, at, expanding = state
            if not expanding and index == stop and (at == limit or not whole):
                path = [(index, at)]
                while state != first:
                    state = parents[state]
                    if not state[2]:
                        path.append((state[0], state[1]))
                return path[::-1]
            following: list[tuple[int, int, bool]] = []  # the likeliest last
            end = -1 if at >= limit else at + 1 if lenient else self._unit_end(at)
            if expanding:
                if 0 <= end <= limit and (whole or index < stop):
                    following.append((index, end, True))
                following.append((index, at, False))
            elif index < stop:
                if self._is_macro(index, lenient):
                    after = self._use_end(index, stop)
                    if whole:
                        following += [(index + 1, at, True), (after, at, True)]
                    if 0 <= end <= limit:
                        is_edge = not whole and index == start
                        following.append((after, end, not is_edge))
                if at < limit and self.written[index] == self.expanded[at]:
                    following.append((index + 1, at + 1, False))
            for successor in following:
                if successor not in parents:
                    parents[successor] = state
                    pending.append(successor)
        return None

    def _with_neighbours_apart(self, path: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """With at most a `;` between two macro uses, the match cannot tell where the first ends."""
        runs: list[list[int]] = [[]]
        for step in range(len(path) - 1):
            index = path[step][0]
            if self._is_macro(index, False) or path[step + 1][0] > index + 1:
                runs[-1].append(step)
            elif runs[-1] and (self.written[index] != ";" or runs[-1][-1] != step - 1):
                runs.append([])
        for run in runs:
            if len(run) < 2:
                continue
            uses = [self.written[path[step][0] : path[step + 1][0]] for step in run]
            ends = self._statement_ends(path[run[0]][1], path[run[-1] + 1][1])
            cuts = share_out(uses, self.expanded, path[run[0]][1], ends)
            for step, following, cut in zip(run, run[1:], cuts, strict=False):
                if following > step + 1 and self.expanded[cut - 1] != ";":
                    break
                path[step + 1] = (path[step + 1][0], cut - 1)  # the `;`, if there is one
                path[following] = (path[following][0], cut)
        return path

    def _statement_ends(self, at: int, limit: int) -> list[int]:
        """Where the statements and declarations among these tokens end. The last is `limit`."""
        ends = []
        while at < limit:
            token, at = self.expanded[at], max(self._unit_end(at), at + 1)
            following = self.expanded[at] if at < limit else ""
            is_word = following.isidentifier() and following not in ("else", "while")
            if at < limit and following != "else" and (token == ";" or (token == "{" and is_word)):
                ends.append(at)
        return [*ends, limit]

    def _record(self, path: list[tuple[int, int]], nesting: int) -> None:
        for step in range(len(path) - 1):
            index, at = path[step]
            after, end = path[step + 1]
            for position in range(at, end):
                self.origins[position] = (index, after - 1)
                if nesting == 0:
                    self.outermost[position] = index
            if after - index > 3 and nesting < COLUMN_MACRO_NESTING:
                for start, stop in self._arguments(index + 1):
                    self._find_argument(start, stop, at, end, (index, after - 1), nesting)

    def _arguments(self, opening: int) -> list[tuple[int, int]]:
        """Those with the most tokens to go by first: a vaguer one may also match inside them."""
        closing = self.written_partner[opening]
        found = []
        start = index = opening + 1
        while index <= closing:
            if index == closing or self.written[index] == ",":
                found.append((start, index))
                start = index + 1
            elif self.written[index] == "(":
                index = max(index, self.written_partner[index])
            index += 1
        return sorted(found, key=self._vagueness)

    def _vagueness(self, argument: tuple[int, int]) -> tuple[int, int]:
        macros = sum(self._is_macro(index, False) for index in range(*argument))
        return macros - (argument[1] - argument[0]), macros

    def _find_argument(
        self, start: int, stop: int, at: int, end: int, use: tuple[int, int], nesting: int
    ) -> None:
        if start == stop:
            return
        if self._is_macro(start, False) and self._use_end(start, stop) == stop:
            # Such a pattern matches anything, but its own arguments can still be found.
            if stop - start > 3 and nesting < COLUMN_MACRO_NESTING:
                for inner_start, inner_stop in self._arguments(start + 1):
                    self._find_argument(inner_start, inner_stop, at, end, use, nesting + 1)
            return
        while at < end and self.steps > 0:
            self.steps -= 1
            is_free = self.origins[at] == use
            path = self._match(start, stop, at, end, False, False) if is_free else None
            if path is None or any(one != use for one in self.origins[at : path[-1][1]]):
                at += 1
            else:
                self._record(path, nesting + 1)
                at = path[-1][1]


def _partners(tokens: list[str]) -> list[int]:
    """For each opening bracket the index of the one that closes it, and otherwise -1."""
    partners = [-1] * len(tokens)
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token in _OPENING:
            opened.append(index)
        elif token in _CLOSING and opened:
            partners[opened.pop()] = index
    return partners
