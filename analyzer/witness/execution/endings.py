"""The ways in which a run ends early."""

from analyzer.ir.spans import Span
from analyzer.ir.types import Field


class Ended(Exception):
    """The program stops."""


class OutOfSteps(Ended):
    pass


class Inexact(Ended):
    """What comes next cannot be executed exactly, or breaks an assumption of the analysis."""


class Unprepared(Inexact):
    """A field of a handle is read that the library sets itself, and has not set yet."""

    def __init__(self, field: Field) -> None:
        super().__init__(f"`{field.name}` has not been initialized")
        self.field = field


class Fault(Ended):
    """A run-time error. It is `visible` if the sanitizers would report it."""

    def __init__(self, kind: str, span: Span, visible: bool) -> None:
        super().__init__(f"{span.file}:{span.line}: {kind}")
        self.kind = kind
        self.span = span
        self.visible = visible
