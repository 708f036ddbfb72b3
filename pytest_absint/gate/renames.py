"""Whether an alarm is an accepted operation under other names, or moved into a helper.

Only the new text is at hand. So a name counts as renamed if the old one means nothing any more
where the operation stands: were it still there, the new name would be another operand.
"""

from collections.abc import Iterator, Sequence
from typing import Final

from pytest_absint.gate.entries import Entry
from pytest_absint.gate.names import is_field, is_name, is_string
from pytest_absint.gate.project import Project
from pytest_absint.gate.source import Tokens

_MAX_HELPERS: Final = 3  # one within the other

_Function = tuple[str, str]  # file and name


def shape(tokens: Tokens) -> Tokens:
    """What renaming and editing strings leave as it is."""
    return tuple("x" if is_name(token) else token for token in _without_strings(tokens))


def is_renamed(entry: Entry, alarm: Entry, project: Project) -> bool:
    old, new = entry.operation, alarm.operation
    # The bar keeps the first name of the expression from reading as a field.
    before, after = ((*each.statement, "|", *each.expression) for each in (old, new))
    return not _has_longer_string(entry, alarm) and _only_names_differ(
        before, after, [(alarm.file, alarm.function)], project
    )


def has_outer_name(alarm: Entry, project: Project) -> bool:
    """Whether its operands are more than its function's own variables."""
    expression = alarm.operation.expression
    declared = project.names(alarm.file).within(alarm.function).declared
    return any(is_name(token) and token not in declared for token in expression)


def is_extracted(entry: Entry, home: _Function, alarm: Entry, project: Project) -> bool:
    """Whether the function `home` hands the entry's operands to the one that has the alarm."""
    helper = (alarm.file, alarm.function)
    old = _plain(entry.operation.expression)
    return not _has_longer_string(entry, alarm) and any(
        _only_names_differ(old, _plain(new), [home, helper], project)
        for new in _as_seen_from(home, helper, alarm.operation.expression, project, _MAX_HELPERS)
    )


def _as_seen_from(
    caller: _Function, helper: _Function, expression: Tokens, project: Project, depth: int
) -> Iterator[Tokens]:
    """The helper's expression with the arguments of each call in place of its parameters."""
    parameters = project.names(helper[0]).parameters(helper[1])
    names = project.names(caller[0])
    for between in names.callers(helper[1]):
        if between != caller[1] and depth == 1:
            continue
        for arguments in names.arguments(between, helper[1]):
            passed = dict(zip(parameters, arguments, strict=False))
            seen = tuple(
                part
                for index, token in enumerate(expression)
                for part in (
                    (token,) if is_field(expression, index) else passed.get(token, (token,))
                )
            )
            if between == caller[1]:
                yield seen
            else:
                yield from _as_seen_from(caller, (caller[0], between), seen, project, depth - 1)


def _plain(tokens: Tokens) -> Tokens:
    """Without brackets, and with `(&s)->x` as `s.x` and `*&x` as `x`."""
    plain: list[str] = []
    address = False  # of the place that is being read
    rest = [token for token in tokens if token not in ("(", ")")]
    index = 0
    while index < len(rest):
        token, following = rest[index], rest[index + 1 : index + 2]
        is_unary = not plain or not (plain[-1][-1].isalnum() or plain[-1][-1] in "_]")
        if is_unary and token == "*" and following == ["&"]:
            index += 1
        elif is_unary and token == "&":
            address = True
        elif token == "-" and following == [">"]:
            plain.append(".")
            address, index = False, index + 1
        else:
            plain.append(token)
        index += 1
    return ("&", *plain) if address else tuple(plain)


def _without_strings(tokens: Tokens) -> Tokens:
    return tuple(
        '""' if is_string(token) else token
        for index, token in enumerate(tokens)
        if not (index and is_string(token) and is_string(tokens[index - 1]))
    )


def _has_longer_string(entry: Entry, alarm: Entry) -> bool:
    """A string that may not fit where it is copied to is an operand."""
    old, new = (
        sum(len(token) - 2 for token in each.operation.expression if is_string(token))
        for each in (entry, alarm)
    )
    return entry.kind == "out-of-bounds" and new > old


def _only_names_differ(
    before: Tokens, after: Tokens, functions: Sequence[_Function], project: Project
) -> bool:
    if shape(before) != shape(after):
        return False
    before, after = _without_strings(before), _without_strings(after)
    pairs = {
        (is_field(before, index), old, new)
        for index, (old, new) in enumerate(zip(before, after, strict=True))
    }
    olds, news = {pair[:2] for pair in pairs}, {pair[::2] for pair in pairs}
    return len(olds) == len(news) == len(pairs) and all(
        (_is_renamed_field if field else _is_renamed_name)(old, new, functions, project)
        for field, old, new in pairs
        if old != new
    )


def _is_renamed_name(old: str, new: str, functions: Sequence[_Function], project: Project) -> bool:
    outer = [names for file, _ in functions for names in project.names_seen_from(file)]
    inner = [project.names(file).within(function) for file, function in functions]
    if any(old in names.at_file_scope for names in outer) or any(old in f.used for f in inner):
        return False
    # What a system header declares has not been renamed: `sin` is no new name for `cos`.
    return any(new in names.at_file_scope for names in outer) or any(
        new in function.declared for function in inner
    )


def _is_renamed_field(old: str, new: str, functions: Sequence[_Function], project: Project) -> bool:
    records = [
        fields
        for file, _ in functions
        for names in project.names_seen_from(file)
        for fields in names.records
        if new in fields
    ]
    return bool(records) and not any(old in fields for fields in records)
