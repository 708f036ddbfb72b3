"""What an analysis returns: plain JSON data.

Paths are relative to the project root with forward slashes, or absolute for system headers.
Lines and columns count from 1, columns in characters; an end column is exclusive.
"""

from typing import Literal, NotRequired, TypedDict

Verdict = Literal["proven", "alarm", "assumed", "unreachable"]
Bound = int | float | Literal["any"]


class Refusal(TypedDict):
    file: str
    line: int  # 0 if unknown
    column: int
    message: str


class Frame(TypedDict):
    """A call site, in the calling function."""

    file: str
    line: int
    function: str


class SliceLine(TypedDict):
    file: str
    line: int
    note: str


class Origin(TypedDict):
    """Where an alarm's weak value comes from."""

    kind: str  # "input", "unknown-function", "loop", "code", ...
    name: str
    summary: str  # completes "31 alarms come from ...": "`adc_raw`, which has no range"


class Facts(TypedDict, total=False):
    """How a check can fail, in terms that no renaming changes. See docs/baselines.md.

    What is absent does not happen, or is not known.
    """

    size: int  # in bytes, of the smallest object that an access may leave
    past_end: Bound  # by how many bytes
    before_start: Bound
    length: Bound  # of a library call's access, where `past_end` has no bound
    max: Bound  # of a value that is too large
    min: Bound
    causes: list[str]
    always_from: list[str]  # for each call that always makes it fail, the function that it is in


class Case(TypedDict):
    """An alarm in one calling context, with those of the alarm's facts that are due to it."""

    facts: Facts
    certainty: Literal["possible", "definite"]
    message: str
    call_stack: list[Frame]
    slice: list[SliceLine]
    origin: Origin | None
    advice: list[str]


class Witness(TypedDict):
    """The inputs of one execution that fails at an alarm."""

    steps: list[SliceLine]
    program: NotRequired[str | None]  # in C, see `pytest_absint.common.witnesses`


class Alarm(TypedDict):
    kind: str
    certainty: Literal["possible", "definite"]
    file: str
    line: int
    column: int  # of the operator
    extent: list[int]  # the expression's start line and column, end line and column
    function: str
    message: str  # what can go wrong, with the offending values
    expression: str  # as written, without comments, in canonical spacing
    statement: str  # the same for the full expression or condition around it
    call_stack: list[Frame]  # outermost first
    slice: list[SliceLine]  # in execution order, ending at the alarm's line
    full_slice: list[SliceLine]  # the classical slice; empty without the detail "full-slices"
    origin: Origin | None
    advice: list[str]  # next steps: a guard to add, a setting to write
    slice_digest: str  # changes when the code in the slice is edited
    facts: Facts
    cases: list[Case]  # for the facts that hold in only some of the failing contexts
    witness: Witness | None  # None without the detail "witnesses"


class Assumption(TypedDict):
    file: str
    line: int
    message: str


class CheckResult(TypedDict):
    file: str
    line: int
    column: int
    extent: list[int]
    kind: str
    verdict: Verdict


class Range(TypedDict):
    """Every value that an assignment, or a read of a variable or field, sees."""

    file: str
    line: int
    extent: list[int]
    expression: str
    access: Literal["read", "write"]
    text: str  # "[0, 255]"
    bounds: list[int | float] | None  # of a number's finite values


class ContractResult(TypedDict):
    """A contract or an invariant, at the function or the struct that it is about."""

    file: str
    line: int
    key: str  # as in the settings
    text: str
    table: Literal["contracts", "invariants"]
    source: str  # "settings", "declaration", "recorded", "convention" or "body"
    own: bool  # the code that answers for it is here, and not just a caller or a user


class Result(TypedDict):
    """With `error` set, all else is empty, but for the alarms that a stopped analysis has found.

    From `assumed` on, a part is empty unless asked for.
    """

    error: Refusal | None
    counts: dict[str, dict[Verdict, int]]  # by the file that the checks are in
    passing: dict[str, dict[str, list[int]]]  # by file and kind, lines with a check that passes
    alarms: list[Alarm]
    assumptions: list[Assumption]
    contracts: list[ContractResult]
    structs: dict[str, bool]  # those from outside, each with whether it is initialized here
    functions: dict[str, dict[str, str]]  # by file and name, why it was not analyzed; "" if it was
    settings_met: dict[str, list[str]]  # by setting, those of its values that name something
    assumed: list[Alarm]  # the assumed checks, each with its assumption as the message
    checks: list[CheckResult]
    ranges: list[Range]
    invariants: str
    packs: list[list[str]]  # the useful ones, each a domain's name and then its cells' names


def empty_result(error: Refusal | None = None) -> Result:
    return Result(
        error=error,
        counts={},
        passing={},
        alarms=[],
        assumptions=[],
        contracts=[],
        structs={},
        functions={},
        settings_met={},
        assumed=[],
        checks=[],
        ranges=[],
        invariants="",
        packs=[],
    )
