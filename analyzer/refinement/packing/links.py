"""Which cells were seen to interact, and which lie nearest to an alarm."""

from heapq import heappop, heappush
from typing import Final, final

from analyzer.calls.interpreter import Interpreter
from analyzer.checks.findings import Failure
from analyzer.checks.trace import Access, Context, Event
from analyzer.ir.expressions import Expression, Load
from analyzer.ir.flow import Block
from analyzer.ir.instructions import Assign, Branch, Call, Instruction, Require
from analyzer.ir.program import Function
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.walk import assigned_variable, evaluated, operands, subexpressions, without_casts
from analyzer.iteration.partitioning import Partitioning
from analyzer.limits import GUARDS_BEFORE_ALARM, MAX_LINKED_TARGETS, MAX_LINKS
from analyzer.memory.cells import value_bounds
from analyzer.memory.locations import Location, Portion
from analyzer.memory.objects import LOCAL, Cell, MemoryObject
from analyzer.memory.pointers import Pointer
from analyzer.memory.raw import Indeterminate
from analyzer.semantics.expressions.node import is_single
from pytest_absint.common.kinds import BOUNDS

# How far apart two cells are that meet in these ways. The distance also tells the way.
_SOURCE: Final = 1
_TESTED: Final = 2
_SAME_LOOP: Final = 3
_SAME_FUNCTION: Final = 4
_USE: Final = 5
_ARGUMENT: Final = 7  # to the parameter of a function that may be testing it
_ELSEWHERE: Final = 1  # on top, if they meet in a call that is not under way at the alarm
_FINISHED: Final = 6  # on top, to a local that is no source and is dead at the alarm
_GUARDING: Final = 7  # from an alarm to the tests just before it


@final
class Use:
    """A cell, and for a local the call that it belongs to."""

    def __init__(self, cell: Cell, home: Context | None) -> None:
        self.cell = cell
        self.home = home
        self.links: list[_Link] = []
        self.writers: list[Event] = []
        self.copied: list[Use] = []  # those whose very values it gets
        self.accesses: list[Access] = []
        self.tested = False
        self.stepped = False  # it is computed from itself
        self.stands_for: list[Use] | None = None  # of a temporary that propagation sees through


@final
class _Link:
    def __init__(self, uses: list[Use], distance: int, context: Context) -> None:
        self.uses = uses
        self.distance = distance
        self.context = context


@final
class Outline:
    """Where a function's instructions are, and which temporaries it assigns only once."""

    def __init__(self, function: Function, policy: Partitioning) -> None:
        self.liveness = policy.liveness
        self.written = 0
        self.positions = {each: index for index, each in enumerate(function.body)}
        self.blocks: dict[Instruction | None, Block] = {}
        for block in policy.flow.blocks:
            self.written |= policy.liveness.written[block.index]
            self.blocks[block.end] = block
            for instruction in block.instructions:
                self.blocks[instruction] = block
        self.once: dict[Variable, bool] = {}
        for instruction in function.body:
            variable = assigned_variable(instruction)
            if variable is not None and variable.temporary and variable is not function.result:
                self.once[variable] = variable not in self.once and isinstance(instruction, Assign)

    def dead_at(self, instruction: Instruction) -> set[Symbol | None]:
        block, liveness = self.blocks.get(instruction), self.liveness
        if block is None:
            return set()
        used = liveness.entering[block.index] | liveness.written[block.index]
        return set(liveness.members(self.written & ~used))


@final
class Links:
    def __init__(self, interpreter: Interpreter, events: list[Event], reach: int) -> None:
        self.reach = reach  # the distance from an alarm at which cells stop counting
        self.interpreter = interpreter
        self.events = events  # nearest to the alarms first
        self.varying: set[Use] = set()  # as a number, it has several values
        self.unsettled: set[Use] = set()  # it has several values of any kind
        self._uses: dict[tuple[Cell, Context | None], Use] = {}
        self._known: dict[Access, list[Use]] = {}
        self._outlines: dict[Function, Outline] = {}
        self._steppers: dict[tuple[Context, object], list[Use]] = {}
        for event in sorted(events, key=_order):
            self._add(event)
            self._add_promised(event)

    def _add_promised(self, event: Event) -> None:
        """No instruction computes the size that a contract gives."""
        for owner in _sized(event):
            if owner.promise is not None and owner.extent is not None:
                size = self._use(owner.extent, event)
                sources = [self._use(cell, event) for cell in owner.measures]
                if size not in self.varying or any(not each.links for each in sources):
                    self.varying.update([size, *sources])
                    self._flow(event, [size], sources, False, _SOURCE)

    def outline(self, function: Function) -> Outline:
        outline = self._outlines.get(function)
        if outline is None:
            policy = self.interpreter.policies[function]
            outline = self._outlines[function] = Outline(function, policy)
        return outline

    def _use(self, cell: Cell, event: Event) -> Use:
        key = (cell, _home(cell.owner, event))
        use = self._uses.get(key)
        if use is None:
            use = self._uses[key] = Use(cell, key[1])
        return use

    def _accessed(self, access: Access | None, event: Event) -> list[Use]:
        if access is None or access.type is None or len(access.portions) > MAX_LINKED_TARGETS:
            return []
        uses = self._known.get(access)
        if uses is None:
            uses = self._known[access] = []
            space, value = self.interpreter.machine.space, access.value
            for owner, offsets in access.portions.items():
                portions = [Portion(owner, offsets)]
                cell = Location(space, portions, 0, access.width, access.type, access.place).cell
                if cell is not None and value is not None:
                    use = self._use(cell, event)
                    use.accesses.append(access)
                    uses.append(use)
                    lo, hi = value_bounds(value, 1)
                    if lo < hi:
                        self.varying.add(use)
                    if isinstance(value, Indeterminate) or not is_single(value):
                        self.unsettled.add(use)
        return uses

    def loaded(self, expressions: list[Expression], event: Event) -> list[Use]:
        """The cells whose values these compute with, but not those that only locate one."""
        found: dict[Use, None] = {}
        waiting = expressions[::-1]
        while waiting:
            part = waiting.pop()
            if not isinstance(part, Load):
                waiting.extend(operands(part)[::-1])
                continue
            for use in self._accessed(event.reads.get(part.place), event):
                for each in [use] if use.stands_for is None else use.stands_for:
                    found[each] = None
        return list(found)

    def _add(self, event: Event) -> None:
        instruction = event.instruction
        if isinstance(instruction, Assign):
            targets = self._accessed(event.writes.get(instruction.place), event)
            sources = self.loaded([instruction.value], event)
            variable = assigned_variable(instruction)
            if variable is not None and self.outline(event.context.function).once.get(variable):
                for target in targets:
                    target.stands_for = sources
            else:
                self._flow(event, targets, sources, _is_copy(instruction.value))
        elif isinstance(instruction, (Branch, Require)):
            tested = self.loaded([instruction.condition], event)
            for use in tested:
                use.tested = True
                if len(tested) > 1:
                    _link(use, tested, _TESTED, event)
        elif isinstance(instruction, Call) and event.callees:
            for callee in event.callees:
                self._add_call(event, instruction, callee.function)
        else:
            sources = self.loaded(evaluated(instruction), event)
            for access in event.writes.values():
                self._flow(event, self._accessed(access, event), sources, False)

    def _add_call(self, event: Event, call: Call, function: Function) -> None:
        results = [a for a in event.reads.values() if _is_of(a, function.result)]
        for access in event.writes.values():
            for index, parameter in enumerate(function.parameters[: len(call.arguments)]):
                if _is_of(access, parameter):
                    argument = call.arguments[index]
                    sources = self.loaded([argument], event)
                    targets = self._accessed(access, event)
                    onward = self.reach if call.result is None else _ARGUMENT
                    self._flow(event, targets, sources, _is_copy(argument), onward)
            if results and _is_of(access, call.result):
                sources = self._accessed(results[0], event)
                self._flow(event, self._accessed(access, event), sources, True)

    def _flow(
        self, event: Event, targets: list[Use], sources: list[Use], copy: bool, onward: int = _USE
    ) -> None:
        for target in targets:
            target.writers.append(event)
            if copy:
                target.copied.extend(sources)
            others = [source for source in sources if source is not target]
            if others:
                _link(target, others, _SOURCE, event)
            for source in others:
                _link(source, [target], onward, event)
            if len(others) < len(sources):
                target.stepped = True
                self._add_stepper(target, event)

    def _add_stepper(self, use: Use, event: Event) -> None:
        """Cells that step in the same loop or function may keep pace, with no text to show it."""
        groups: list[tuple[Context, object, int]] = [(event.context, None, _SAME_FUNCTION)]
        inner: Event | None = event
        while inner is not None and len(groups) < 3:
            block = self.outline(inner.context.function).blocks.get(inner.instruction)
            loop = None if block is None else block.loop
            while loop is not None and len(groups) < 3:
                groups.append(
                    (inner.context, loop, _SAME_LOOP if len(groups) == 1 else _SAME_FUNCTION)
                )
                loop = loop.outer
            inner = inner.context.caller
        for context, around, distance in groups:
            members = self._steppers.setdefault((context, around), [])
            if use not in members and len(members) < MAX_LINKS:
                members.append(use)
                _link(use, members, distance, event)

    def hidden_sources(self) -> list[Event]:
        """Assignments to what is no cell, such as an array's elements. Links end there."""
        found = []
        for event in self.events:
            step = event.instruction
            if not isinstance(step, Assign) or step.place.volatile:
                continue
            if not self._accessed(event.writes.get(step.place), event):
                sources = [use for use in self.loaded([step.value], event) if use in self.varying]
                if len(sources) > 1 or any(use.stepped for use in sources):
                    found.append(event)
        return found

    def _seeds(self, event: Event, failure: Failure | None) -> list[tuple[int, Use]]:
        instruction = event.instruction
        if failure is None and isinstance(instruction, Assign):
            return [(0, use) for use in self.loaded([instruction.value], event)]
        culprits = [] if failure is None else list(failure.culprits)
        if isinstance(instruction, Call) or not culprits:
            culprits.extend(evaluated(instruction))
        seeds = [(0, use) for use in self.loaded(culprits, event)]
        if failure is not None and failure.check.kind == BOUNDS:
            seeds.extend([(0, self._use(cell, event)) for cell in _extents(event)])
        seeds.extend([(_TESTED, use) for use in self.loaded(subexpressions(culprits), event)])
        body = event.context.function.body
        position = self.outline(event.context.function).positions.get(instruction, 0)
        for before in body[max(position - GUARDS_BEFORE_ALARM, 0) : position][::-1]:
            test = event.context.events.get(before)
            if test is not None and isinstance(before, Branch):
                tested = self.loaded([before.condition], test)
                if isinstance(instruction, Require) and (
                    not seeds or before.statement is instruction.statement
                ):
                    seeds.extend([(0, use) for use in tested])
                elif len(tested) > 1:
                    seeds.extend([(_GUARDING, use) for use in tested])
        return seeds

    def around(
        self, event: Event, failure: Failure | None, wanted: set[Use], size: int
    ) -> list[Use]:
        """One for each of at most `size` cells, nearest first."""
        under_way: dict[Context | None, set[Symbol | None]] = {}  # each with its dead locals
        caller: Event | None = event
        while caller is not None:
            outline = self.outline(caller.context.function)
            under_way[caller.context] = outline.dead_at(caller.instruction)
            caller = caller.context.caller
        queued: list[Use] = []
        queue: list[tuple[int, int]] = []
        for distance, use in self._seeds(event, failure):
            heappush(queue, (distance, len(queued)))
            queued.append(use)
        seen: set[Use] = set()
        cells: dict[Cell, Use] = {}
        while queue and len(cells) < size:
            distance, index = heappop(queue)
            use = queued[index]
            if use in seen or use not in wanted:
                continue
            seen.add(use)
            cells.setdefault(use.cell, use)
            for link in use.links:
                further = distance + link.distance + _ELSEWHERE * (link.context not in under_way)
                for other in link.uses if further <= self.reach else []:
                    if link.distance in (_USE, _ARGUMENT) and not other.tested:
                        continue  # what is computed from a cell tells of it only when tested
                    dead = other.cell.owner.symbol in under_way.get(other.home, ())
                    total = further + _FINISHED * (dead and link.distance != _SOURCE)
                    if other not in seen and other in wanted and total <= self.reach:
                        heappush(queue, (total, len(queued)))
                        queued.append(other)
        return list(cells.values())


def _order(event: Event) -> int:
    return event.order


def _link(use: Use, others: list[Use], distance: int, event: Event) -> None:
    if len(use.links) < MAX_LINKS or (distance < _USE and len(use.links) < 4 * MAX_LINKS):
        use.links.append(_Link(others, distance, event.context))


def _is_copy(value: Expression) -> bool:
    return isinstance(without_casts(value), Load)


def _is_of(access: Access, variable: Variable | None) -> bool:
    if variable is None or access.place is not None:
        return False
    return any(owner.symbol is variable for owner in access.portions)


def _home(owner: MemoryObject, event: Event) -> Context | None:
    if owner.kind != LOCAL:
        return None
    caller: Event | None = event
    while caller is not None:
        if caller.context.function.name == owner.function:
            return caller.context
        caller = caller.context.caller
    for callee in event.callees:
        if callee.function.name == owner.function:
            return callee
    return None


def _extents(event: Event) -> list[Cell]:
    return [owner.extent for owner in _sized(event) if owner.extent is not None]


def _sized(event: Event) -> list[MemoryObject]:
    owners: list[MemoryObject] = []
    for access in [*event.reads.values(), *event.writes.values()]:
        owners.extend(access.portions)
        if isinstance(access.value, Pointer):
            owners.extend([target.owner for target in access.value.targets])
    return [owner for owner in owners if owner.extent is not None and not owner.summary]
