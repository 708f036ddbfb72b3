"""Instructions compiled for execution."""

from typing import final

from analyzer.checks.findings import Site
from analyzer.checks.violations import Operand, Reason, Violation
from analyzer.domains.interface import Assignment, on_cells
from analyzer.domains.variants.cases import blocks_in
from analyzer.errors import AnalysisError
from analyzer.ir.instructions import Call, Require
from analyzer.ir.symbols import Variable
from analyzer.limits import MAX_SPLIT_VALUES
from analyzer.memory.cells import bounded
from analyzer.memory.content import filled
from analyzer.memory.locations import DEVICE, Location
from analyzer.memory.objects import LOCAL, MemoryObject
from analyzer.memory.pointers import Pointer, pointer_to
from analyzer.memory.raw import UNINITIALIZED
from analyzer.memory.state import State
from analyzer.numeric.integers import ZERO, IntValue, constant
from analyzer.numeric.linear import of_range
from analyzer.numeric.rounding import INF
from analyzer.numeric.value import Value
from analyzer.semantics.bytewise import cut_piece, paste_piece
from analyzer.semantics.copies import copy_members
from analyzer.semantics.expressions.addresses import assign_address
from analyzer.semantics.expressions.comparisons import Comparison
from analyzer.semantics.expressions.identities import tables_left_by
from analyzer.semantics.expressions.integers import Wrapping
from analyzer.semantics.expressions.leaks import hush, leak
from analyzer.semantics.expressions.node import Node, Restart, is_finite, is_single
from analyzer.semantics.expressions.paths import Path
from analyzer.semantics.expressions.reads import Read
from analyzer.semantics.heap import STACK, AllocationSite, Heap
from analyzer.semantics.machine import Machine
from analyzer.semantics.marking import mark_of, survives_write
from analyzer.semantics.prefixes import extend_prefix, prefix_of
from analyzer.semantics.window_sums import after_store, before_store
from pytest_absint.common.kinds import ASSERTION, UNSET


class Step:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.dead: list[MemoryObject] = []  # temporaries that nothing reads after it
        self.holds = False  # paths stay apart after it, since what tells them apart is still needed

    def schedule(self, holds: bool, dead: list[MemoryObject]) -> None:
        self.holds, self.dead = holds, dead

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        """Append the states that follow. May raise `Restart` before it has changed anything."""
        raise NotImplementedError


def evaluate_fully(machine: Machine, state: State, node: Node) -> Value:
    while True:
        try:
            return node.evaluate(machine, state)
        except Restart:
            machine.run.restart()


def assign_node(machine: Machine, state: State, location: Location, node: Node) -> None:
    """Store the value of an evaluated node, and tell the domains how it came about."""
    variants, cell = machine.product.variants, location.cell
    if not variants.shapes or cell is None or not isinstance(node.value, Pointer):
        _assign_node(machine, state, location, node)
        return
    tables = tables_left_by(machine, state, node) if blocks_in([node.value]) else []
    _assign_node(machine, state, location, node)
    variants.give(state, tables, cell)


def _assign_node(machine: Machine, state: State, location: Location, node: Node) -> None:
    cell, value = location.cell, node.value
    if machine.placements.any_converted and assign_address(machine, state, location, node):
        return
    if location.type is None and isinstance(node, Read):
        origin = node.path.location
        if origin is not None and copy_members(machine, state, origin, value, location):
            return
        if origin is not None and machine.handles.in_use:
            machine.store(state, location, value)
            machine.handles.relate_copy(state, origin, location)
            return
    if cell is None or is_single(value):
        if node.leaves > 1 and location.type is not None:
            value = node.tighten(machine, state)
        machine.store(state, location, value)
        return
    form, source = node.form(None), node.source()
    if not is_finite(form):
        form = of_range(-INF, INF)
    elif node.leaves > 1 or (source is None and form.terms and machine.run.plan.eager):
        lo, hi = node.linear_bounds(machine, state, form)
        value = bounded(value, lo, hi, 1) or value
    if cell.scale > 1:
        form = form.divided(float(cell.scale))
    form = on_cells(state, form)
    kept = node.kept_bits(cell) if cell.packed else 0
    has_strings = machine.terminators.in_use or bool(machine.product.marks)
    excesses = node.unless_zero(machine, state) if has_strings else None
    if form.terms or source is not None or kept:
        machine.assign(state, location, Assignment(cell, value, form, source, kept))
    else:
        machine.store(state, location, value)
    if excesses and not cell.owner.addressable:
        machine.product.characters.learn(state, cell, excesses)


@final
class AssignStep(Step):
    def __init__(
        self,
        site: Site,
        path: Path,
        value: Node,
        variable: Variable | None,
        bounds: list[float],
        tested: bool,
    ) -> None:
        super().__init__(site)
        self.path = path
        self.value = value
        self.variable = variable
        self.tested = tested  # a branch follows that may tell its outcomes apart
        self.bounds = bounds  # that a mask or a modulus keeps the value within
        hush(value)

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        node = self.value
        node.evaluate(machine, state)
        turns = node.turns_apart() if self.tested and isinstance(node, Wrapping) else []
        if not turns:
            self._store(machine, state, into)
            return
        # As in `while (n--)`: the executions that wrap around are those that leave.
        assert isinstance(node, Wrapping)
        cases = [state.fork() for _ in turns]
        cases = [case for i, case in enumerate(cases) if node.refine_exact(machine, case, turns[i])]
        with machine.run.in_cases():
            for case in cases:
                self._store_case(machine, case, into)

    def _store_case(self, machine: Machine, state: State, into: list[State]) -> None:
        """Other cases have their results already, so only this one may begin again."""
        while True:
            try:
                self.value.evaluate(machine, state)
                self._store(machine, state, into)
                return
            except Restart:
                machine.run.restart()

    def _store(self, machine: Machine, state: State, into: list[State]) -> None:
        node, path, value = self.value, self.path, self.value.value
        location = path.location if path.fixed else path.locate(machine, state)
        if location is None:
            machine.run.recover()
            into.append(state)
            return
        cell = location.cell
        if location.type is not None and prefix_of(location) is not None:
            extend_prefix(machine, state, location, path.position_form())
        if isinstance(value, IntValue) and not value.is_constant:
            self._pass_thresholds(location)
            if isinstance(node, Comparison) and machine.product.characters.knows_any(state):
                # As in `return c == ' '`, whose truth tells that the string goes on.
                self._assign_each(machine, state, location, value, into)
                return
            if cell is not None and (cell.selector or machine.run.plan.split):
                apart = self.variable in machine.run.plan.split
                limit = MAX_SPLIT_VALUES * (machine.run.plan.partition_factor if apart else 1)
                if (apart or cell.selector) and value.size() <= limit:
                    self._assign_each(machine, state, location, value, into)
                    return
        totals = machine.product.totals
        followed = (
            totals is not None
            and totals.wanted
            and before_store(machine, state, totals, path, node)
        )
        mark = mark_of(machine, location) if machine.product.marks else None
        if mark is not None and not survives_write(
            machine, state, mark, location, path.position_form(), value
        ):
            mark = None
        cut = None if cell is None else cut_piece(machine, state, cell, node)
        assign_node(machine, state, location, node)
        if location.flags & DEVICE and machine.threads is not None:
            base = path.pointer.value
            if isinstance(base, Pointer) and base.address is not None:
                addresses = base.address.add(path.offsets.divide(constant(8)))
                machine.threads.write_register(state, addresses, location.width // 8, value)
        if mark is not None:
            mark.keep(state)
        if cut is not None and cell is not None:
            paste_piece(machine, state, cut[0], cut[1], cell)
        if followed and totals is not None:
            after_store(machine, state, totals, location)
        if machine.run.plan.eager and cell is not None and _is_undisturbed(machine, cell.owner):
            node.relate_result(machine, state, cell)
        if cell is None and not location.exact:
            path.remember(machine, state, node.value, True)
        into.append(state)

    def _pass_thresholds(self, location: Location) -> None:
        source = self.value.source()
        thresholds = self.bounds if source is None else source.owner.thresholds.constants
        if thresholds:
            for portion in location.portions:
                for bound in thresholds.copy():
                    portion.owner.thresholds.add(bound)

    def _assign_each(
        self, machine: Machine, state: State, location: Location, value: IntValue, into: list[State]
    ) -> None:
        leak(machine, state, self.value)
        for number in value.members():
            case = state.fork()
            if self.value.refine(machine, case, constant(number)):
                machine.store(case, location, constant(number))
                into.append(case)


def _is_undisturbed(machine: Machine, owner: MemoryObject) -> bool:
    """Whether a store to it changes nothing else, and no handler changes it in turn."""
    return not owner.addressable and (machine.threads is None or owner.kind == LOCAL)


@final
class ClearStep(Step):
    def __init__(self, site: Site, path: Path) -> None:
        super().__init__(site)
        self.path = path

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        location = self.path.locate(machine, state)
        if location is not None and location.width > 0:
            zeros = filled(0, location.width, ZERO, machine.space.big_endian)
            machine.store(state, location, zeros)
        into.append(state)


@final
class EvaluateStep(Step):
    def __init__(self, site: Site, value: Node) -> None:
        super().__init__(site)
        self.value = value

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        self.value.evaluate(machine, state)
        into.append(state)


@final
class DeclareStep(Step):
    def __init__(self, site: Site, owner: MemoryObject) -> None:
        super().__init__(site)
        self.owner = owner

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        machine.clear(state, self.owner)
        if machine.run.checking:
            machine.run.record(machine.whole(self.owner), UNINITIALIZED, True)
        into.append(state)


@final
class AllocateStep(Step):
    def __init__(
        self,
        site: Site,
        heap: Heap,
        pointer: MemoryObject,
        size: Node,
        blocks: list[MemoryObject],
    ) -> None:
        super().__init__(site)
        self.heap = heap
        self.pointer = pointer
        self.size = size
        self.blocks = blocks  # they end with the pointer
        self.allocation = AllocationSite(self, site.instruction.span, STACK)

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        size = self.size.integer(machine, state)
        form = self.size.form(None)
        end_blocks(machine, state, self.blocks)
        block = self.heap.allocate(state, self.allocation, size, form, UNINITIALIZED)
        if block not in self.blocks:
            self.blocks.append(block)
        machine.store(state, machine.whole(self.pointer), pointer_to(block))
        into.append(state)


def end_blocks(machine: Machine, state: State, blocks: list[MemoryObject]) -> None:
    for block in blocks:
        if state.get(block.key) is not None:
            machine.end_lifetime(state, block)


@final
class EndStep(Step):
    def __init__(
        self, site: Site, owners: list[MemoryObject], blocks: list[list[MemoryObject]]
    ) -> None:
        super().__init__(site)
        self.owners = owners
        self.blocks = blocks

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        for blocks in self.blocks:
            end_blocks(machine, state, blocks)
        for owner in self.owners:
            machine.end_lifetime(state, owner)
        into.append(state)


@final
class RequireStep(Step):
    def __init__(self, site: Site, instruction: Require, condition: Node) -> None:
        super().__init__(site)
        self.instruction = instruction
        self.condition = condition

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        require, condition = self.instruction, self.condition
        value = condition.integer(machine, state)
        valid = value.without(0)
        if valid is not value and (valid is None or condition.refine(machine, state.fork(), ZERO)):
            culprits: list[Operand] = []
            if isinstance(condition, Comparison):
                culprits = [condition.left, condition.right]
            reason = Reason.FALSE_ASSERTION if require.kind == ASSERTION else Reason.REQUIREMENT
            violation = Violation(require.kind, reason, culprits, detail=require.message)
            machine.run.fail(violation, require.span, valid is None)
            passing = state.fork()
            if require.kind not in machine.kinds:
                pass
            elif valid is not None and condition.refine(machine, passing, valid):
                state = passing
            elif require.kind == ASSERTION:
                return
            else:
                machine.run.recover()
        into.append(state)


@final
class NoResultStep(Step):
    """A caller in the analysis is checked where it uses the result. One outside may use it."""

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        function = self.site.function
        if function in machine.loans.entries:
            violation = Violation(UNSET, Reason.NO_RESULT, [], name=function.name)
            machine.run.fail(violation, self.site.instruction.span, False)
        into.append(state)


@final
class RefusalStep(Step):
    def __init__(self, site: Site, message: str) -> None:
        super().__init__(site)
        self.message = message

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        if machine.run.checking:
            span = self.site.instruction.span
            raise AnalysisError(self.message, span.file, span.line, span.source.locate(span).column)


class Caller:
    def call(self, step: "CallStep", state: State, into: list[State]) -> None:
        raise NotImplementedError


@final
class CallStep(Step):
    def __init__(
        self,
        site: Site,
        caller: Caller,
        instruction: Call,
        callee: Node,
        arguments: list[Node],
        result: Location | None,
        tested: bool,
    ) -> None:
        super().__init__(site)
        self.caller = caller
        self.instruction = instruction
        self.callee = callee
        self.arguments = arguments
        self.result = result
        self.tested = tested  # a branch on its result follows

    def execute(self, machine: Machine, state: State, into: list[State]) -> None:
        self.caller.call(self, state, into)
