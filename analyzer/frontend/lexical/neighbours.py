"""Shares the statements of an expansion among the macro uses that stand side by side in it."""


def share_out(uses: list[list[str]], tokens: list[str], start: int, ends: list[int]) -> list[int]:
    """Where the expansion of each use but the last ends, or nothing if there is no telling.

    `uses` are the written tokens of each, and `ends` those of the statements from `start` on.
    """
    share, rest = divmod(len(ends), len(uses))
    if share == 0:
        return []
    if rest == 0 and all(use[0] == uses[0][0] for use in uses):
        return ends[share - 1 : -1 : share]
    statements = [set(tokens[a:b]) for a, b in zip([start, *ends], ends, strict=False)]
    cuts = []
    taken = 0
    for number, use in enumerate(uses[:-1]):
        others = uses[number + 1 :]
        own, foreign = _words([use]), _words(others)
        own, foreign = own - foreign, foreign - own
        lead = best = 0
        taken += 1
        for candidate in range(taken, len(ends) - len(others)):
            statement = statements[candidate]
            lead += _mentions(statement, own) - _mentions(statement, foreign)
            if lead > best:
                best, taken = lead, candidate + 1
        cuts.append(ends[taken - 1])
    return cuts


def _words(uses: list[list[str]]) -> set[str]:
    return {token for use in uses for token in use[1:] if token[0].isalnum() or token[0] == "_"}


def _mentions(statement: set[str], words: set[str]) -> bool:
    """Also where `##` has pasted a word into a name."""
    return any(token in words or not words.isdisjoint(token.split("_")) for token in statement)
