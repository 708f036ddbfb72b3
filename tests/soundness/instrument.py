"""Turns what the analyzer claims about a program into probes in its source. No line moves."""

import re
from dataclasses import dataclass
from math import gcd

from .program import FILE, GHOST_VALUE, MAY_HIDE_ERRORS
from .tokens import ASSIGNMENTS, STEPS, Tokens

# The flags of runtime.c.
NOT_ZERO, MAY_BE_NAN, MAY_BE_INFINITE = 1, 2, 4

_ON_PLACES = {"out-of-bounds", "null-dereference", "invalid-pointer"}
_CONVERSIONS = {"float-to-int", "float-overflow"}
_UNBOUNDED = "1e4000L"
_VOLATILES = re.compile(
    r"^(?:static )?volatile (?:unsigned|signed|char|short|int|long|float|double|u?int\d+_t| )+"
    r" ([\w, \[\]=]+);",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Probe:
    """`claim` is "range"; why the operation cannot complete: "unreachable" or "definite"; or
    "doubt", after which a run shows nothing."""

    claim: str
    line: int
    text: str
    limits: tuple = (0, 0, 0, 0)  # least, most, step, flags


class Instrumented:
    def __init__(self, program, result):
        self.original = program.text
        self.probes = []
        self._tokens = Tokens(program.text)
        self._wrappers = []
        self._macros = set(re.findall(r"#\s*define (\w+)\b(?! \d+$)", program.text, re.MULTILINE))
        self._bit_fields = set(re.findall(r"(\w+) ?: ?\d+ ?[;,]", program.text))
        self._arrays = set(
            re.findall(r"(?:(?<!return )(?<=\w )|, )(\w+)\[[a-z].*\];", program.text)
        )
        ranges = self._located(result["ranges"])
        self._written = {run for run, each in ranges if each["access"] == "write"}
        self._feed_inputs(program)
        self._probe_ranges(ranges)
        self._probe_unreachable(self._located(result["checks"]), {run for run, _ in ranges})
        for run, alarm in self._located(result["alarms"]):
            if MAY_HIDE_ERRORS in program.text and self._is_hard_to_see(run, alarm["kind"]):
                self._probe_doubt(self._operation(run, alarm["kind"]))
            elif alarm["certainty"] == "definite":
                self._probe_definite(run, alarm["kind"])
        self.text = re.sub(r"/\*@|@\*/", "", self._tokens.rewritten(self._wrappers))

    def _located(self, items):
        runs = [(self._tokens.at(item["extent"]), item) for item in items if item["file"] == FILE]
        return [(run, item) for run, item in runs if run and self._is_plain_expression(run)]

    def _is_plain_expression(self, run):
        """Neither a declaration nor the use of a macro."""
        words = self._tokens.words[run[0] : run[1] + 1]
        if re.match(r"\w+ (?:[A-Za-z_]|[* ]+\w+ = )", " ".join(words)):
            return False
        return next((word for word in words if word.isidentifier()), "") not in self._macros

    def _add(self, claim, run, text, limits=(0, 0, 0, 0)):
        spelling = self._tokens.spelling(run)
        self.probes.append(Probe(claim, self._tokens.line(run[0]), f"`{spelling}` {text}", limits))
        return len(self.probes) - 1

    def _feed_inputs(self, program):
        tokens = self._tokens
        declared = re.sub(r"\[\w*\]|= *\w+", "", ",".join(_VOLATILES.findall(program.text)))
        names = re.findall(r"\w+", declared)
        for index, word in enumerate(tokens.words):
            if word in names and tokens.in_function[index] and tokens[index - 1] not in (".", "->"):
                run = tokens.with_selections((index, index))
                taken = tokens[index - 1] == "&" and tokens[index - 2] in ("=", "(", ",")
                if not taken and tokens.change_of(run) is None and tokens[run[1] + 1] != "=":
                    least, most = _input_range(program.settings, word)
                    after = f", {names.index(word)}, {least}, {most})"
                    self._wrappers.append((run, "absint_input(", after))

    def _probe_ranges(self, ranges):
        tokens, claims = self._tokens, {}
        for run, each in ranges:
            claims.setdefault((run, each["access"]), []).append(each)
        for (place, access), (each, *others) in claims.items():
            run = self._yielding(place, access)
            if run is None or others or tokens.is_call(place) or self._is_array(place):
                continue
            if "uninitialized" in each["text"] and GHOST_VALUE in self.original:
                continue
            text = f"{access}s {each['text']}"
            if each["bounds"] is not None:
                number = self._add("range", run, text, _limits(each))
                self._wrappers.append((run, f"absint_number({number}, +(", "))"))
            elif re.search("address|at byte|NULL|dangling|allocated", each["text"]):
                number = self._add("range", run, text, _nullness(each["text"]))
                cast = f"(__typeof__({tokens.spelling(place)}))"
                self._wrappers.append((run, f"({cast}absint_pointer({number}, (void *)(", ")))"))

    def _is_array(self, place):
        """The analyzer reads a variable-length array through a pointer with the array's name."""
        return self._tokens.spelling(place) in self._arrays

    def _yielding(self, place, access):
        """The expression whose value is the one that was read or written."""
        tokens = self._tokens
        change = tokens.change_of(place)
        if place not in self._written:
            return None if change else place
        postfix = change is not None and tokens[tokens.with_parentheses(place)[1] + 1] in STEPS
        return change if postfix == (access == "read") else None

    def _probe_unreachable(self, checks, accessed):
        tokens = self._tokens
        reached = accessed | {run for run, check in checks if check["verdict"] != "unreachable"}
        operations = [self._operation(run, c["kind"]) for run, c in checks if run not in reached]
        # An assignment to a variable may have no check, but has a range wherever it is reached.
        for index, word in enumerate(tokens.words):
            name = (index, index)
            if tokens[index + 1] in ASSIGNMENTS and tokens.in_function[index]:
                change = tokens.change_of(name) if word.isidentifier() else None
                plain = change and tokens.is_statement(change) and tokens[index + 2][0].isdigit()
                if plain and name not in reached and word not in self._macros:
                    operations.append(change)
        for run in dict.fromkeys(operations):
            self._probe_completion("unreachable", run, "is unreachable")

    def _is_hard_to_see(self, run, kind):
        return kind in _ON_PLACES or (self._tokens.is_call(run) and kind != "assertion")

    def _probe_doubt(self, run):
        if run is not None:
            number = self._add("doubt", run, "may fail unseen")
            self._wrappers.append((run, f"(absint_completed({number}), ", ")"))

    def _probe_definite(self, run, kind):
        tokens = self._tokens
        if kind == "narrowing":
            return  # the sanitizer lets a mere change of sign pass
        if kind in _CONVERSIONS:
            # The conversion may be implicit, and so come after the expression.
            target = (run[0] - 2, run[0] - 2)
            if tokens[run[0] - 1] != "=" or tokens[run[1] + 1] != ";":
                return
            run = tokens.change_of(target) if target in self._written else None
        else:
            run = self._operation(run, kind)
        self._probe_completion("definite", run, f"always fails with {kind}")

    def _operation(self, run, kind):
        """The expression that makes a check, if it has a value to wait for."""
        tokens = self._tokens
        if tokens.is_call(run):
            return run
        place = tokens.whole_place(run) if kind in _ON_PLACES else tokens.with_parentheses(run)
        if tokens[place[0] - 1] == "&" and not tokens.ends_operand(place[0] - 2):
            return None
        change = tokens.change_of(place)
        return None if change is None and tokens[place[1] + 1] in ASSIGNMENTS else change or place

    def _probe_completion(self, claim, run, text):
        if run is None:
            return
        tokens, number = self._tokens, self._add(claim, run, text)
        if tokens.is_call(run) and tokens.is_statement(run):  # it may have no value
            self._wrappers.append((run, "(", f", absint_completed({number}))"))
            return
        last = next((i for i in range(run[0], run[1]) if tokens[i + 1] in ASSIGNMENTS), run[1])
        promotion = "+" if tokens[last] in self._bit_fields and tokens[run[0]] != "&" else ""
        before = f"({{ __auto_type absint_value = {promotion}((void)0, "
        after = f"); ABSINT_COMPLETED({number}, absint_value); absint_value; }})"
        self._wrappers.append((run, before, after))


def _input_range(settings, name):
    bounds = settings.get("inputs", {}).get(name)
    if bounds is None:
        return f"-{_UNBOUNDED}", _UNBOUNDED
    return [f"{bound}.0L" if isinstance(bound, int) else bound.hex() for bound in bounds]


def _limits(claim):
    text, step = claim["text"], re.search(r"steps of (\d+)", claim["text"])
    flags = NOT_ZERO * ("except 0" in text) | MAY_BE_NAN * ("NaN" in text)
    least, most = claim["bounds"]
    is_pair = isinstance(least, int) and re.fullmatch(r"[^\[]+ or (?!uninitialized).+", text)
    spacing = int(step[1]) if step else most - least if is_pair else 0
    if is_pair:  # or a longer list, whose middle members are plain numbers or named limits
        middle = text.partition(" or ")[0].split(", ")[1:]
        spacing = gcd(
            spacing, *[int(n) - least if re.fullmatch(r"-?\d+", n) else 1 for n in middle]
        )
    return least, most, spacing, flags | MAY_BE_INFINITE * ("inf" in text)


def _nullness(text):
    """A pointer is probed as 0 if it is null, and else as 1."""
    if re.search("outside|any address|address 0|more|offset", text):
        return 0, 1, 0, 0
    return int("NULL" not in text), int(text != "NULL"), 0, 0
