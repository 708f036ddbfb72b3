"""Keeps the rules of structs: relied on where they are read, and checked where they are written.

A write opens a duty to restore each rule that speaks of those bits, and the duty is discharged as
soon as the state implies the rule. While one is open, no struct that may be the same memory is
taken to obey that rule. One that is still open when the struct passes out of sight is a breach.
With no breach in a pass, every rule holds whenever outside code runs, by induction over its calls.
"""

from typing import final

from analyzer.checks.findings import Site
from analyzer.checks.passes import Pass
from analyzer.checks.trace import Event
from analyzer.checks.violations import Reason, Violation
from analyzer.contracts.model import Handle, Rule, records_in
from analyzer.contracts.structs import Structs
from analyzer.domains.interface import Assignment
from analyzer.domains.product import Product
from analyzer.ir.expressions import Member, Named
from analyzer.ir.types import Field, Type, VoidType
from analyzer.limits import FEW_DUTIES, MANY_DUTIES
from analyzer.memory.cells import cell_value
from analyzer.memory.locations import Location
from analyzer.memory.objects import (
    NO_OBJECTS,
    OUTSIDE,
    STATIC,
    Cell,
    MemoryObject,
    ObjectSet,
)
from analyzer.memory.pointers import FOREIGN, WHOLE, WILD, Pointer, Target
from analyzer.memory.state import Register, State
from analyzer.memory.storage import is_folded
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.value import Value
from analyzer.semantics.amounts import Amount, amount_in, amount_of
from analyzer.semantics.escape import Escapes
from pytest_absint.common.contracts import END, Invariant
from pytest_absint.common.kinds import ASSERTION, BOUNDS


@final
class _Duty:
    """For the struct at `start` bits in `owner`, or with no owner for one that has no name."""

    def __init__(self, rule: Rule, owner: MemoryObject | None, start: int) -> None:
        self.rule = rule
        self.owner = owner
        self.start = start
        self.site: Site | None = None  # of the last write that checking mode saw
        self.event: Event | None = None


@final
class Handles:
    def __init__(self, product: Product, escapes: Escapes, structs: Structs) -> None:
        self._product = product
        self._escapes = escapes
        self.structs = structs
        self.in_use = any(handle.rules for handle in structs.handles.values())
        # A state holds only objects, so each duty has one as its token.
        self._open = Register(product.space, NO_OBJECTS)
        self._tokens: dict[tuple[Rule, MemoryObject | None, int], MemoryObject] = {}
        self._duties: dict[MemoryObject, _Duty] = {}
        self._seen: dict[MemoryObject, dict[tuple[Handle, int], None]] = {}  # by its members
        self.breached: dict[Rule, None] = {}  # the guesses that the last pass has refuted

    def begin_pass(self) -> None:
        self.breached = {}
        for duty in self._duties.values():
            duty.site = duty.event = None

    def cell(self, owner: MemoryObject, start: int, field: Field) -> Cell:
        offset = start + field.bit_offset
        return owner.cell(self._product.space, offset, field.type.size * 8, field.type)

    def inside(self, type: Type) -> list[tuple[Handle, int]]:
        found = [(self.structs.of(record), offset) for record, offset in records_in(type)]
        return [(handle, offset) for handle, offset in found if handle is not None]

    def _opened(self, state: State) -> dict[MemoryObject, None]:
        tokens = self._open.read(state)
        assert isinstance(tokens, ObjectSet)
        return tokens.members

    def is_trusted(self, state: State, rule: Rule) -> bool:
        for token in self._opened(state):
            duty = self._duties[token]
            if duty.rule is rule and self._is_visible(state, duty):
                return False
        return True

    def _is_visible(self, state: State, duty: _Duty) -> bool:
        owner = duty.owner
        # What a twin stands for is known only where the call is made.
        return owner is None or bool(owner.originals) or self._escapes.is_exposed(state, owner)

    def rely(
        self, state: State, handle: Handle, owner: MemoryObject, start: int, field: Field | None
    ) -> None:
        """On the invariants of a struct in outside memory that speak of `field`, or on all."""
        for rule in handle.rules:
            invariant = rule.invariant
            if invariant is None or not (field is None or _speaks_of(rule, field)):
                continue
            if self.is_trusted(state, rule):
                named = self._named(state, rule, owner, start)
                if not (invariant.unless and named[invariant.unless].value.contains(0)):
                    self._escapes.describe(state, owner)
                    for excess in _excesses(invariant, named):
                        if excess.value.hi > 0:
                            self._product.guard(state, excess.form, False)

    def ranged(self, state: State, handle: Handle, field: Field, value: IntValue) -> IntValue:
        """A field of a struct in outside memory whose place is not known."""
        for rule in handle.rules:
            invariant = rule.invariant
            if invariant is None or invariant.unless or len(rule.fields) > 1:
                continue
            if _speaks_of(rule, field) and self.is_trusted(state, rule):
                gap = int(invariant.relation == "<")
                if invariant.left.name and not invariant.right.names():
                    most = amount_of(invariant.right, {}).value.lo - gap
                    value = value.within(value.lo, most) or value
                elif invariant.right.name and not invariant.left.names():
                    least = amount_of(invariant.left, {}).value.lo + gap
                    value = value.within(least, value.hi) or value
        return value

    def _named(
        self, state: State, rule: Rule, owner: MemoryObject, start: int
    ) -> dict[str, Amount]:
        numbers = rule.fields if rule.promise is None else rule.fields[1:]
        return {field.name: amount_in(state, self.cell(owner, start, field)) for field in numbers}

    def before_write(self, state: State, run: Pass, location: Location, value: Value) -> None:
        place, width = location.place, location.width
        if isinstance(place, Named) and location.type is not None:
            return
        # The structs that the access spells out, each with its distance from the first bit.
        spelled: list[tuple[Handle, int]] = []
        if place is not None:
            spelled = self.inside(place.type)
            handle = self.structs.of(place.field.record) if isinstance(place, Member) else None
            if handle is not None and isinstance(place, Member):
                spelled.append((handle, -place.field.bit_offset))
        for handle, distance in spelled if location.flags else []:
            self._write_unnamed(state, run, handle, -distance, width, value)
        for portion in location.portions:
            owner, offsets = portion.owner, portion.offsets
            if not (owner.addressable or owner.public):
                continue
            is_one = offsets.is_constant and not owner.summary
            is_one = is_one and not is_folded(owner, offsets.lo, offsets.lo + width)
            for handle, distance in spelled:
                if is_one:
                    self._seen.setdefault(owner, {})[(handle, offsets.lo + distance)] = None
                else:
                    self._write_unnamed(state, run, handle, -distance, width, value)
            known = list(self._seen.get(owner, {}))
            if place is None or not spelled:
                known += [each for each in self.inside(owner.type) if each not in known]
            for handle, start in known:
                first, end = offsets.lo - start, offsets.hi + width - start
                if first < handle.record.size * 8 and end > 0 and (is_one or not spelled):
                    self._write(state, run, handle, owner, start, first, end)

    def _write(
        self,
        state: State,
        run: Pass,
        handle: Handle,
        owner: MemoryObject,
        start: int,
        first: int,
        end: int,
    ) -> None:
        """To the bits `[first, end)` of a struct."""
        is_foreign = owner.kind == OUTSIDE
        if is_foreign:
            self.rely(state, handle, owner, start, None)
        self._unsteady(state, handle, owner, first, end)
        for rule in handle.rules:
            # A struct that is made here obeys no rule until it is shown to.
            if not is_foreign or _touches(rule.fields, first, end):
                self._begin(state, run, rule, owner, start)

    def _write_unnamed(
        self, state: State, run: Pass, handle: Handle, first: int, width: int, value: Value
    ) -> None:
        self._unsteady(state, handle, None, first, first + width)
        for rule in handle.rules:
            if not _touches(rule.fields, first, first + width):
                continue
            invariant, field = rule.invariant, rule.fields[0]
            is_alone = len(rule.fields) == 1 and width == field.type.size * 8
            if invariant is not None and is_alone and isinstance(value, IntValue):  # noqa: SIM102
                if all(e.value.hi <= 0 for e in _excesses(invariant, {field.name: Amount(value)})):
                    continue
            self._begin(state, run, rule, None, 0)

    def _unsteady(
        self, state: State, handle: Handle, owner: MemoryObject | None, first: int, end: int
    ) -> None:
        is_private = owner is not None and not self._escapes.is_exposed(state, owner)
        if _touches(handle.steady, first, end) and not is_private:
            self._escapes.forget_steady(state, owner)

    def _begin(
        self, state: State, run: Pass, rule: Rule, owner: MemoryObject | None, start: int
    ) -> None:
        token = self._tokens.get((rule, owner, start))
        if token is None:
            token = MemoryObject(
                self._product.space, "duty", STATIC, VoidType(), 0, ZERO, addressable=False
            )
            self._tokens[(rule, owner, start)] = token
            self._duties[token] = _Duty(rule, owner, start)
        if run.checking and run.site is not None and run.event is not None:
            duty = self._duties[token]
            duty.site, duty.event = run.site, run.event
        opened = self._opened(state)
        if token not in opened:
            state.set(self._open.key, ObjectSet(opened | {token: None}))

    def relate_copy(self, state: State, source: Location, target: Location) -> None:
        """A private struct has been copied as a whole. Its numbers keep their relations."""
        if not (source.exact and target.exact) or source.volatile or target.place is None:
            return
        origin, copy = source.portions[0], target.portions[0]
        if origin.owner is copy.owner or self._escapes.is_exposed(state, origin.owner):
            return
        for handle, start in self.inside(target.place.type):
            for field in {field: None for rule in handle.rules for field in rule.fields}:
                old = self.cell(origin.owner, origin.offsets.lo + start, field)
                new = self.cell(copy.owner, copy.offsets.lo + start, field)
                value = cell_value(state, old)
                if (
                    isinstance(value, IntValue)
                    and not value.is_constant
                    and not copy.owner.volatile
                ):
                    self._product.assign(state, Assignment(new, value, old.form, old))

    def settle(self, state: State) -> None:
        """Discharge what the state implies. Call between instructions, and before a join."""
        tokens = state.get(self._open.key)
        if isinstance(tokens, ObjectSet) and len(tokens.members) <= MANY_DUTIES:
            self._discharge(state, FEW_DUTIES)

    def _discharge(self, state: State, count: int) -> None:
        """Tries so many of the newest."""
        opened = list(self._opened(state))
        first = max(len(opened) - count, 0)
        self._product.space.spend(len(opened) - first)
        left = [t for t in opened[first:] if not self._is_done(state, self._duties[t])]
        self._keep(state, opened[:first] + left)

    def _keep(self, state: State, tokens: list[MemoryObject]) -> None:
        if len(tokens) < len(self._opened(state)):
            state.set(self._open.key, ObjectSet(dict.fromkeys(tokens)) if tokens else None)

    def _is_done(self, state: State, duty: _Duty) -> bool:
        rule, owner = duty.rule, duty.owner
        if owner is None:
            return False
        if rule.invariant is None:
            return self._has_room(state, rule, owner, duty.start)
        invariant, product = rule.invariant, self._product
        if invariant.unless:
            fields = [field for field in rule.fields if field.name == invariant.unless]
            cell = self.cell(owner, duty.start, fields[0])
            rest = amount_in(state, cell).value.without(0)
            state = state.fork()
            if rest is None or not product.narrow(state, cell, rest):
                return True
        excesses = _excesses(invariant, self._named(state, rule, owner, duty.start))
        return all([excess.is_at_most_zero(product, state) for excess in excesses])

    def _has_room(self, state: State, rule: Rule, owner: MemoryObject, start: int) -> bool:
        promise, cell = rule.promise, self.cell(owner, start, rule.fields[0])
        assert promise is not None and promise.contract.amount is not None
        pointer = cell_value(state, cell)
        # Of a buffer that has no name, only the size that it had before is known.
        if not isinstance(pointer, Pointer) or pointer.flags & (FOREIGN | WILD):
            return False
        for target in pointer.targets:
            end = _position(target, cell)
            if promise.shape == END:
                other = self.cell(owner, start, rule.fields[1])
                limit = cell_value(state, other)
                ends = limit.targets if isinstance(limit, Pointer) else []
                if len(ends) != 1 or ends[0].owner is not target.owner:
                    if target.owner.assumed:
                        continue
                    return False
                before, end = end, _position(ends[0], other)
                if not before.minus(end).is_at_most_zero(self._product, state):
                    return False
            else:
                size = amount_of(promise.contract.amount, self._named(state, rule, owner, start))
                if size.value.hi <= 0:
                    continue
                end = end.minus(size.scaled(-promise.unit))
            if not self._ends_inside(state, target, cell, end):
                return False
        return True

    def _ends_inside(self, state: State, target: Target, cell: Cell, end: Amount) -> bool:
        owner, limits = target.owner, []
        if owner.assumed:
            return True
        if not _position(target, cell).scaled(-1).is_at_most_zero(self._product, state):
            return False
        if target.window != WHOLE:
            limits.append(Amount(constant(target.start.lo + target.window)))
        if owner.extent is not None:
            count = amount_in(state, owner.extent)
            limits.append((Amount(count.value) if owner.summary else count).scaled(owner.unit))
        elif owner.promise is not None or owner.size >= 0:
            limits.append(Amount(constant(owner.promise.size if owner.promise else owner.size)))
        return all([end.minus(each).is_at_most_zero(self._product, state) for each in limits])

    def end(self, state: State, owner: MemoryObject) -> None:
        """Its life has ended."""
        self._keep(state, [t for t in self._opened(state) if self._duties[t].owner is not owner])

    def lose(self, state: State, run: Pass, owner: MemoryObject) -> None:
        """It lives on under a name that stands for several."""
        for token in self._opened(state):
            if self._duties[token].owner is owner:
                self._begin(state, run, self._duties[token].rule, None, 0)

    def release(self, state: State, run: Pass, owner: MemoryObject | None) -> None:
        """An outside object loses its name, or with None all that is visible goes to the caller."""
        if state.get(self._open.key) is None:
            return
        self._discharge(state, len(self._duties))
        kept: list[MemoryObject] = []
        for token in self._opened(state):
            duty = self._duties[token]
            if not (self._is_visible(state, duty) if owner is None else duty.owner is owner):
                kept.append(token)
            elif run.checking:
                self._breach(run, duty)
        self._keep(state, kept)

    def _breach(self, run: Pass, duty: _Duty) -> None:
        rule, site, event = duty.rule, duty.site or run.site, duty.event or run.event
        if rule.is_guess():
            self.breached[rule] = None
        elif site is not None and event is not None:
            kind = ASSERTION if rule.promise is None else BOUNDS
            violation = Violation(kind, Reason.BROKEN_RULE, [], detail=rule.describe())
            with run.calling():
                run.move_to(site, event)
                run.fail(violation, site.instruction.span, False)


def _position(target: Target, cell: Cell) -> Amount:
    return Amount(target.position(), cell.form.scaled(float(cell.scale), float(cell.scale)))


def _speaks_of(rule: Rule, field: Field) -> bool:
    return any(each.bit_offset == field.bit_offset for each in rule.fields)


def _touches(fields: list[Field], first: int, end: int) -> bool:
    return any(f.bit_offset < end and first < f.bit_offset + f.type.size * 8 for f in fields)


def _excesses(invariant: Invariant, named: dict[str, Amount]) -> list[Amount]:
    """It holds where none of these is positive."""
    difference = amount_of(invariant.left, named).minus(amount_of(invariant.right, named))
    if invariant.relation == "==":
        return [difference, difference.scaled(-1)]
    return [difference.shifted(int(invariant.relation == "<"))]
