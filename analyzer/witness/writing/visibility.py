"""Whether a build with sanitizers would show a failure."""

from analyzer.ir import expressions as ir
from analyzer.ir.instructions import Assign, Branch, Instruction, Switch
from analyzer.ir.library import GLIBC, MUSL
from analyzer.ir.references import written_places
from analyzer.ir.spans import Span
from analyzer.ir.types import IntType
from analyzer.ir.walk import evaluated, operands, place_operands, subexpressions
from analyzer.witness.execution.endings import Fault
from analyzer.witness.subject import Subject


def is_visible(fault: Fault, subject: Subject) -> bool:
    if not fault.visible or not _builds_on_a_host(subject):
        return False
    return fault.kind != "uninitialized" or any(
        _uses(each, fault.span) and not _may_select(each, body)
        for body in subject.bodies.values()
        for each in body
    )


def _may_select(instruction: Instruction, body: list[Instruction]) -> bool:
    """Whether it is a branch that only picks a value, which a compiler may do without one."""
    if not isinstance(instruction, Branch):
        return False
    first = body[body.index(instruction.then) + 1]
    return isinstance(first, Assign) and first.statement is instruction.statement


def _builds_on_a_host(subject: Subject) -> bool:
    model = subject.program.model
    if model.library.name in (GLIBC, MUSL):
        return True
    flags = [flag for source in subject.request.sources for flag in source.cflags]
    is_for_a_chip = any(flag.startswith(("-m", "--specs", "-specs", "--target")) for flag in flags)
    return model.int_.bits == 32 and not (model.big_endian or is_for_a_chip)


def _uses(instruction: Instruction, read: Span) -> bool:
    """MemorySanitizer lets a value be copied. It stops at a branch, an address or a divisor."""
    if not any(part.span is read for part in subexpressions(evaluated(instruction))):
        return False
    used = evaluated(instruction) if isinstance(instruction, (Branch, Switch)) else []
    used += [operand for place in written_places(instruction) for operand in place_operands(place)]
    for part in subexpressions(evaluated(instruction)):
        if isinstance(part, ir.Load):
            used += operands(part)
        elif isinstance(part, ir.Binary) and part.operator in "/%":
            used += [part.right] * isinstance(part.type, IntType)
    return any(isinstance(e, ir.Load) and e.span is read for e in subexpressions(used))
