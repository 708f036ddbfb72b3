"""The types whose values `domains/variants` keeps in cases: records of which the code tests one
member and an alarm depends on another, and arrays of pointers that may dangle."""

from analyzer.checks.trace import Event
from analyzer.checks.violations import Reason
from analyzer.domains.variants.shapes import Shape, Tag, can_be_tag, shape_name
from analyzer.ir.expressions import (
    Binary,
    Compare,
    Element,
    Expression,
    IntConstant,
    Load,
    Member,
    Place,
)
from analyzer.ir.instructions import Branch, Switch
from analyzer.ir.types import PointerType, RecordType, Type
from analyzer.ir.walk import without_casts
from analyzer.limits import (
    MAX_SELECTOR_CONSTANTS,
    MAX_SHAPES,
    MAX_TAGS,
    MAX_VARIANT_BYTES,
    TAGGED_DISTANCE,
)
from analyzer.refinement.focus import Focus

_Name = tuple[str, int]
_DANGLING = (Reason.DANGLING, Reason.FREE_OF_DANGLING)


def shapes_for(focus: Focus) -> list[Shape]:
    indexed = _indexed(focus)
    dangles = any([failure.reason() in _DANGLING for failure in focus.failures])
    tests = [test for event in focus.events for test in _tests(event)]
    shapes: dict[_Name, Shape] = {}
    for event, distance in focus.events.items():
        for access in event.reads.values() if distance <= TAGGED_DISTANCE else []:
            place = access.place
            if place is None:
                continue
            may_dangle = dangles and isinstance(place.type, PointerType)
            for record, offset in _records(place):
                name = shape_name(record)
                if name in shapes or record.size > MAX_VARIANT_BYTES:
                    continue
                tags = _tags(name, offset, tests)
                if (name in indexed and may_dangle) or (
                    tags and (name in indexed or _has_union(record))
                ):
                    shapes[name] = Shape(record, tags)
            if may_dangle and not isinstance(place, Member):
                shapes.setdefault(shape_name(place.type), Shape(place.type, []))
    return list(shapes.values())[:MAX_SHAPES]


def _records(place: Place) -> list[tuple[RecordType, int]]:
    """Those that it is a part of, each with its bit offset there, or -1 if that is not fixed."""
    found: list[tuple[RecordType, int]] = []
    offset = 0
    while isinstance(place, (Member, Element)):
        if isinstance(place, Element):
            place, offset = place.array, -1
            continue
        offset = offset if offset < 0 else offset + place.field.bit_offset
        place = place.record
        if isinstance(place.type, RecordType):
            found.append((place.type, offset))
    return found


def _indexed(focus: Focus) -> set[_Name]:
    """The records that some access finds at several places in one object."""
    names: set[_Name] = set()
    for event in focus.events:
        for access in [*event.reads.values(), *event.writes.values()]:
            place = access.place
            if place is not None and not all([at.is_constant for at in access.portions.values()]):
                fixed = [record for record, offset in _records(place) if offset >= 0]
                names.update([shape_name(type) for type in [place.type, *fixed]])
    return names


def _has_union(type: Type) -> bool:
    if not isinstance(type, RecordType):
        return False
    return type.is_union or any([_has_union(field.type) for field in type.fields])


def _tests(event: Event) -> list[tuple[Member, list[int], int]]:
    """The member that it tests, with the constants or the mask."""
    instruction = event.instruction
    if isinstance(instruction, Switch):
        return _test(instruction.value, [n for lo, hi, _ in instruction.cases for n in (lo, hi)])
    if not isinstance(instruction, Branch) or not isinstance(instruction.condition, Compare):
        return []
    left, right = instruction.condition.left, instruction.condition.right
    for tested, other in ((left, without_casts(right)), (right, without_casts(left))):
        if isinstance(other, IntConstant):
            return _test(tested, [other.value])
    return []


def _test(tested: Expression, constants: list[int]) -> list[tuple[Member, list[int], int]]:
    tested, mask = without_casts(tested), 0
    if isinstance(tested, Binary) and tested.operator == "&":
        bits = without_casts(tested.right)
        mask = bits.value if isinstance(bits, IntConstant) and bits.value > 0 else 0
        tested = without_casts(tested.left) if mask else tested
    if isinstance(tested, Load) and isinstance(tested.place, Member) and can_be_tag(tested.type):
        return [(tested.place, [] if mask else constants, mask)]
    return []


def _tags(name: _Name, own: int, tests: list[tuple[Member, list[int], int]]) -> list[Tag]:
    """Of a record whose member at `own` matters."""
    tags: dict[int, Tag] = {}
    for member, constants, mask in tests:
        for record, offset in _records(member):
            if shape_name(record) == name and 0 <= offset != own:
                width = member.field.bit_width or member.type.size * 8
                old = tags.get(offset) or Tag(offset, width, member.type, [], 0)
                cuts = sorted({*old.cuts, *constants, *[n + 1 for n in constants]})
                cuts = cuts if len(cuts) <= 2 * MAX_SELECTOR_CONSTANTS else old.cuts
                bits = old.mask | mask
                bits = bits if bits.bit_count() <= MAX_TAGS + 1 else old.mask
                tags[offset] = Tag(offset, old.width, old.type, cuts, bits)
    return list(tags.values())[:MAX_TAGS]
