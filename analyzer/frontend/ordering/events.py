"""Takes an expression apart into the events whose order may matter.

A read that another operand may disturb becomes an event of its own, which sets a temporary. If
another operand may not return, the rest of an operand's value is also computed early, as a probe,
for its checks.
"""

from collections.abc import Callable
from typing import NamedTuple, final

from analyzer import limits
from analyzer.frontend.lowering.groups import BLOCK, LIST, UPDATE, Group, Strand, Strands
from analyzer.frontend.ordering.effects import ANY_EFFECTS, NO_EFFECTS, Effects, Summaries
from analyzer.ir import instructions as ins
from analyzer.ir.copying import jump_targets
from analyzer.ir.expressions import (
    AddressOf,
    Cast,
    Compare,
    Expression,
    FloatConstant,
    FunctionAddress,
    IntConstant,
    Load,
    Named,
)
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import IntType, PointerType
from analyzer.ir.walk import evaluated, subexpressions


@final
class Event:
    """Instructions that run as a whole. `inputs` may be computed before that."""

    def __init__(
        self, code: list[ins.Instruction], inputs: list[Expression], effects: Effects
    ) -> None:
        self.code = code
        self.inputs = inputs
        self.effects = effects
        self.is_call = False  # or a block, which C puts wholly before or after all else
        self.is_block = False  # its jumps are its own affair
        self.is_read = False  # it can be repeated, in place of being tried in each order
        self.is_probe = False
        self.fails = False  # it has a check
        self.uses: list[Event] = []  # the reads whose values it takes, directly or not


@final
class Fork:
    def __init__(self, strands: list[list["Event | Fork"]], is_list: bool) -> None:
        self.strands = strands
        self.is_list = is_list


class _Others(NamedTuple):
    """The effects of what is unsequenced with some code."""

    calls: Effects = NO_EFFECTS
    plain: Effects = NO_EFFECTS

    def __or__(self, other: "_Others") -> "_Others":
        return _Others(self.calls | other.calls, self.plain | other.plain)


def interfere(summaries: Summaries, a: Effects, b: Effects, indeterminate: bool) -> bool:
    """Unsequenced accesses to one object are undefined, so no pointer is taken to make one."""
    return summaries.conflict(a, b) if indeterminate else summaries.share_scalar(a, b)


@final
class Splitter:
    """For one outermost group. `expand` does the same for the groups inside a block."""

    def __init__(
        self,
        function: Function,
        summaries: Summaries,
        strands: Strands,
        expand: Callable[[list[ins.Instruction], Strand], list[ins.Instruction]],
    ) -> None:
        self._function = function
        self._summaries = summaries
        self._strands = strands
        self._expand = expand
        self._parts: dict[Strand, list[ins.Instruction | Group]] = {}
        self._blocks: dict[Group, list[ins.Instruction]] = {}
        self._totals: dict[Fork, list[_Others]] = {}
        self._reads: dict[Expression, Event] = {}
        self._ordered_reads = 0
        self._matters = False
        self.shares_memory = False  # the order may change a value, and not only what is reached
        self._statement = function.span

    def split(self, root: Group, code: list[ins.Instruction]) -> Fork | None:
        """None if the code can stay as it is."""
        self._statement = code[-1].statement
        self._arrange(root, code)
        fork = self._fork(root)
        self._separate(fork, _Others())
        return fork if self._matters or self.shares_memory else None

    def _arrange(self, root: Group, code: list[ins.Instruction]) -> None:
        homes: dict[Group, Group | None] = {root: None}  # the outermost indivisible group around
        for instruction in code:
            strand = self._strands[instruction]
            new: list[Group] = []
            group = strand.group
            while group not in homes:
                assert group.parent is not None
                new.append(group)
                group = group.parent.group
            for group in reversed(new):
                assert group.parent is not None
                around = homes[group.parent.group]
                homes[group] = around or (group if group.kind in (UPDATE, BLOCK) else None)
                if around is None:
                    self._parts.setdefault(group.parent, []).append(group)
            home = homes[strand.group]
            if home is not None:
                self._blocks.setdefault(home, []).append(instruction)
            elif strand is not strand.group.storing:
                self._parts.setdefault(strand, []).append(instruction)
            elif strand.group is not root:
                assert strand.group.parent is not None
                self._parts[strand.group.parent].append(instruction)

    def _fork(self, group: Group) -> Fork:
        fork = Fork([], group.kind == LIST)
        for strand in group.strands:
            items: list[Event | Fork] = []
            for part in self._parts.get(strand, []):
                if not isinstance(part, Group):
                    items.append(self._event([part], evaluated(part), False))
                elif part in self._blocks:
                    items.append(self._block(part))
                else:
                    items.append(self._fork(part))
            rest = Event([], strand.values, self._summaries.of_values(strand.values))
            rest.is_probe = True
            fork.strands.append([*items, rest])
        self._totals[fork] = [self._total(items) for items in fork.strands]
        return fork

    def _block(self, group: Group) -> Event:
        code, strand = self._blocks[group], group.strands[0]
        expanded = self._expand(code, strand)
        self._matters = self._matters or expanded != code
        event = self._event(expanded, strand.values, group.kind == BLOCK)
        event.is_block = True
        passed: set[ins.Instruction] = set()
        inside = set(expanded)
        for instruction in expanded:
            passed.add(instruction)
            targets = jump_targets(instruction)
            if isinstance(instruction, ins.Return) or not inside.issuperset(targets):
                event.effects = ANY_EFFECTS  # whether the others have run shows where it goes to
            elif not passed.isdisjoint(targets):
                event.effects |= Effects(halts=True)
        return event

    def _event(self, code: list[ins.Instruction], inputs: list[Expression], whole: bool) -> Event:
        event = Event(code, inputs, NO_EFFECTS)
        event.is_call = whole or isinstance(code[0], ins.Call)
        for instruction in code:
            event.effects |= self._summaries.of_instruction(instruction)
            event.fails = event.fails or self._has_check(instruction)
        return event

    def _total(self, items: list[Event | Fork]) -> _Others:
        total = _Others()
        for item in items:
            if isinstance(item, Fork):
                for part in self._totals[item]:
                    total |= part
            else:
                total |= _Others(item.effects) if item.is_call else _Others(plain=item.effects)
        return total

    def _separate(self, fork: Fork, around: _Others) -> None:
        totals = self._totals[fork]
        if fork.is_list:
            totals = [_Others(total.calls | total.plain) for total in totals]
        later = [_Others()]
        for total in reversed(totals[1:]):
            later.append(later[-1] | total)
        for items, total in zip(fork.strands, totals, strict=True):
            others = around | later.pop()
            around |= total
            separated: list[Event | Fork] = []
            for item in items:
                if isinstance(item, Fork):
                    self._separate(item, others)
                    separated.append(item)
                else:
                    separated += self._with_reads(item, others)
            items[:] = separated

    def _with_reads(self, event: Event, others: _Others) -> list[Event]:
        events: list[Event] = []
        for part in reversed(subexpressions(event.inputs)):
            if isinstance(part, Load):
                effects = Effects(self._summaries.objects(part.place))
                if self._disturbed(effects, False, others):
                    events.append(self._read(part, effects))
        halts = others.calls.halts or others.plain.halts
        if event.is_probe:
            probed = [each for each in event.inputs if halts and self._may_fail(each)]
            event.code = [ins.Evaluate(each, each.span) for each in probed]
            event.fails = bool(probed)
            for instruction in event.code:
                instruction.statement = self._statement
        elif self._disturbed(event.effects, event.is_call, others):
            self.shares_memory = True
        self.shares_memory = self.shares_memory or bool(events)
        self._matters = self._matters or (halts and event.fails)
        event.uses = self._used_by(event.code)
        return [*events, event] if event.code else events

    def _disturbed(self, effects: Effects, is_call: bool, others: _Others) -> bool:
        return interfere(self._summaries, effects, others.calls, True) or interfere(
            self._summaries, effects, others.plain, is_call
        )

    def _read(self, load: Load, effects: Effects) -> Event:
        variable = Variable("tmp", load.type, load.span, False)
        variable.temporary = True
        variable.function = self._function.name
        self._function.locals.append(variable)
        source, load.place = Load(load.place), Named(variable, load.span, False)
        event = Event([ins.Assign(load.place, source, load.span)], [], effects)
        event.code[0].statement = self._statement
        event.fails = True
        event.uses = self._used_by(event.code)
        # Where its address is disturbed too, an early read may fail though a late one would not.
        # So it gets orders of its own, and the late one is followed past that alarm.
        self._ordered_reads += bool(event.uses)
        event.is_read = not event.uses or self._ordered_reads > limits.MAX_ORDERED_READS
        for inner in [] if event.is_read else event.uses:
            event.effects |= inner.effects
        self._reads[load] = event
        return event

    def _used_by(self, code: list[ins.Instruction]) -> list[Event]:
        parts = subexpressions([part for instruction in code for part in evaluated(instruction)])
        direct = [self._reads[part] for part in parts if part in self._reads]
        return list(dict.fromkeys(direct + [inner for read in direct for inner in read.uses]))

    def _has_check(self, instruction: ins.Instruction) -> bool:
        if isinstance(instruction, (ins.Call, ins.Require, ins.Assembly, ins.Unsupported)):
            return True
        if isinstance(instruction, ins.Assign) and not isinstance(instruction.place, Named):
            return True
        return any(self._may_fail(each) for each in evaluated(instruction))

    def _may_fail(self, value: Expression) -> bool:
        if isinstance(value, (Load, AddressOf)):
            if not isinstance(value.place, Named):
                return True
            variable = value.place.variable
            is_set = variable.static or variable.temporary or variable in self._function.parameters
            return isinstance(value, Load) and not is_set
        if isinstance(value, Compare):
            return self._may_fail(value.left) or self._may_fail(value.right)
        if isinstance(value, Cast):
            before, after = value.operand.type, value.type
            keeps = isinstance(after, PointerType) or (
                isinstance(before, IntType)
                and isinstance(after, IntType)
                and after.min <= before.min <= before.max <= after.max
            )
            return not keeps or self._may_fail(value.operand)
        return not isinstance(value, (IntConstant, FloatConstant, FunctionAddress))
