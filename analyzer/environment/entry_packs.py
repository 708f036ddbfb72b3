"""The octagon that a function with contracts has from the first pass on.

It relates the sizes that its call begins with to the locals that the text ties to them. Most
cursors need no more, and the invariants of structs are chosen before any other pack exists.
"""

from typing import final

from analyzer.calls.interpreter import Interpreter
from analyzer.contracts.model import records_in
from analyzer.contracts.names import is_size
from analyzer.domains.interface import Pack
from analyzer.domains.octagon import OCTAGON, Octagon
from analyzer.domains.polyhedron import LinearPack
from analyzer.ir import expressions as ir
from analyzer.ir.calls import direct_callee
from analyzer.ir.instructions import Assign, Branch, Call
from analyzer.ir.program import Function
from analyzer.ir.symbols import Variable
from analyzer.ir.types import Field, IntType, PointerType, RecordType
from analyzer.ir.walk import assigned_variable, evaluated, loaded_variable, operands, subexpressions
from analyzer.iteration.routine import Routine
from analyzer.limits import ENTRY_PACK_CELLS, ENTRY_PACKS_PER_CELL, ENTRY_POLYHEDRON_CELLS
from analyzer.memory.layout import member_path
from analyzer.memory.objects import OUTSIDE, Cell, MemoryObject
from analyzer.semantics.terminators import is_string

# A local, or the name of a field.
_Name = Variable | str


@final
class EntryPacks:
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter
        self._done: set[tuple[Routine, tuple[Cell, ...]]] = set()
        self._called: set[Function] = set()
        self._made: dict[Routine, list[Pack]] = {}
        self._summed: dict[Function, set[str]] = {}  # the fields that it adds a variable to
        self._links: dict[Function, list[list[_Name]]] = {}

    def relate(
        self, routine: Routine, related: list[Cell], pointees: dict[Variable, MemoryObject]
    ) -> None:
        """`related` are the sizes, and `pointees` what the parameters point to."""
        cells = list(dict.fromkeys(related))
        if not cells or (routine, tuple(cells)) in self._done:
            return
        self._done.add((routine, tuple(cells)))
        product, precision = self.interpreter.machine.product, routine.precision
        room = min(ENTRY_PACK_CELLS, precision.octagon_pack_size)
        if OCTAGON not in precision.switches() or len(cells) > precision.octagon_pack_size:
            return
        for owner in pointees.values():
            if owner.extent is not None and not is_string(owner):
                self.interpreter.machine.ceilings.extents[owner.extent] = None
                self._relate_callees(routine.function)
        seeds: list[_Name] = [name for name, owner in pointees.items() if owner.extent is not None]
        for cell in cells:
            symbol = cell.owner.symbol
            if isinstance(symbol, Variable):
                seeds.append(symbol)
            elif cell.owner.kind == OUTSIDE:
                path = member_path(cell.owner.type, cell.offset, cell.width)
                seeds.append(path.rpartition(".")[2])
        functions = [routine.function]
        reached: dict[_Name, None] = dict.fromkeys(seeds)
        tied = self._tied(functions, reached)
        # A cursor may be kept in a struct beside the buffer, as in `text[parser->at]`.
        for holder in pointees.values():
            for record, start in records_in(holder.type) if holder.extent is None else []:
                fields = [f for f in record.fields if f.name in reached and _is_number(f)]
                more = [self.interpreter.machine.handles.cell(holder, start, f) for f in fields]
                cells += [cell for cell in more if cell not in cells][
                    : max(room - len(cells), 0) // 2
                ]
        for function, variable in tied:
            home = (
                routine if function is routine.function else self.interpreter.routine(function, 0)
            )
            owner = home.object_of(variable)
            cell = owner.cell(product.space, 0, owner.bits, owner.type)
            is_free = len(product.packs_of(cell)) < ENTRY_PACKS_PER_CELL
            if cell not in cells and len(cells) < room and is_free:
                cells.append(cell)
        # The contracts have changed since an earlier pass made one.
        for pack in [each for each in self._made.get(routine, []) if each in product.packs]:
            product.remove_pack(pack)
        made: list[Pack] = [Octagon(product, cells)] if len(cells) > 1 else []
        # `used += n` keeps `used <= size` by a relation among all three.
        sums = any(name in self._summed.get(each, ()) for each in functions for name in seeds)
        if made and sums and "polyhedra" in precision.switches():
            made.append(LinearPack(product, cells[:ENTRY_POLYHEDRON_CELLS]))
        self._made[routine] = made
        for pack in made:
            product.add_pack(pack)

    def _relate_callees(self, entry: Function) -> None:
        """Each that seems to be given a buffer and its size gets a pack for its own cursors."""
        waiting = [entry]
        while waiting:
            for each in waiting.pop().body:
                callee = direct_callee(each) if isinstance(each, Call) else None
                if callee is None or not callee.defined or callee in self._called:
                    continue
                assert isinstance(each, Call)
                self._called.add(callee)
                waiting.append(callee)
                numbers = [p for p in callee.parameters if isinstance(p.type, IntType)]
                given = dict(zip(callee.parameters, each.arguments, strict=False))
                sizes = [p for p in numbers if is_size(p.name) or _is_size(given.get(p))]
                has_pointer = any(isinstance(p.type, PointerType) for p in callee.parameters)
                if sizes and has_pointer:
                    self._relate_sizes(callee, sizes)

    def _relate_sizes(self, callee: Function, sizes: list[Variable]) -> None:
        machine, routine = self.interpreter.machine, self.interpreter.routine(callee, 0)
        seeds: list[_Name] = list(sizes)
        tied = [v for f, v in self._tied([callee], dict.fromkeys(seeds)) if f is callee]
        cells: list[Cell] = []
        for variable in dict.fromkeys(sizes + [v for v in tied if isinstance(v.type, IntType)]):
            owner = routine.object_of(variable)
            cells.append(owner.cell(machine.space, 0, owner.bits, owner.type))
            if variable in sizes:
                machine.ceilings.watch(cells[-1])
        cells = cells[: min(ENTRY_PACK_CELLS, routine.precision.octagon_pack_size)]
        if len(cells) > 1:
            machine.product.add_pack(Octagon(machine.product, cells))

    def _tied(
        self, functions: list[Function], reached: dict[_Name, None]
    ) -> list[tuple[Function, Variable]]:
        """The locals of a function and of its callees, nearest first. Adds these to `functions`."""
        found: list[tuple[Function, Variable]] = []
        seeds = list(reached)
        for function in functions:
            if len(found) >= 2 * ENTRY_PACK_CELLS:
                break
            links = self._links_of(function)
            # A callee that is given only pointers has no size to hold them to.
            sized = any(p in reached and isinstance(p.type, IntType) for p in function.parameters)
            has_field = any(isinstance(n, str) and n in seeds for link in links for n in link)
            grew = function is functions[0] or sized or has_field
            own = set(function.locals) if grew else set()
            while grew:
                new = [n for link in links if any(n in reached for n in link) for n in link]
                grew = any(name not in reached for name in new)
                reached.update(dict.fromkeys(new))
            found += [
                (function, name)
                for name in reached
                if isinstance(name, Variable) and name in own and _is_kept(name, function)
            ]
            for instruction in function.body:
                callee = direct_callee(instruction) if isinstance(instruction, Call) else None
                if callee is not None and callee.defined and callee not in functions:
                    functions.append(callee)
        return found

    def _links_of(self, function: Function) -> list[list[_Name]]:
        """Groups of names that are computed from each other, or compared."""
        links = self._links.get(function)
        if links is not None:
            return links
        links = self._links[function] = []
        for instruction in function.body:
            for part in subexpressions(evaluated(instruction)):
                if isinstance(part, ir.PointerAdd):
                    links.append(_names_in(part))
            if isinstance(instruction, Assign):
                links.append(_names_in(ir.Load(instruction.place)) + _names_in(instruction.value))
                if isinstance(instruction.place, ir.Member) and len(links[-1]) > 2:
                    self._summed.setdefault(function, set()).add(instruction.place.field.name)
            elif isinstance(instruction, Branch):
                links.append(_names_in(instruction.condition))
            elif isinstance(instruction, Call):
                links += _call_links(instruction)
        return links


def _call_links(call: Call) -> list[list[_Name]]:
    callee = direct_callee(call)
    results: list[_Name] = [] if call.result is None else [call.result]
    if callee is None or not callee.defined:
        return [[name for each in call.arguments for name in _names_in(each)] + results]
    links: list[list[_Name]] = [results + ([] if callee.result is None else [callee.result])]
    for parameter, argument in zip(callee.parameters, call.arguments, strict=False):
        links.append([parameter, *_names_in(argument)])
    return links


def _names_in(value: ir.Expression) -> list[_Name]:
    if isinstance(value, ir.Binary) and value.operator in ("^", "|"):
        return []
    if not isinstance(value, ir.Load):
        return [name for part in operands(value) for name in _names_in(part)]
    if isinstance(value.place, ir.Member):
        return [value.place.field.name]
    return [value.place.variable] if isinstance(value.place, ir.Named) else []


def _is_size(argument: ir.Expression | None) -> bool:
    variable = None if argument is None else loaded_variable(argument)
    return variable is not None and is_size(variable.name)


def _is_number(field: Field) -> bool:
    return isinstance(field.type, IntType) and not field.bit_width and not field.volatile


def _is_kept(variable: Variable, function: Function) -> bool:
    """Whether it is worth a cell: linear forms see through a temporary with one assignment."""
    type = variable.type
    if variable.volatile or not isinstance(type, (IntType, PointerType)):
        return False
    if isinstance(type, IntType) and type.is_bool:
        return False
    writes = [each for each in function.body if assigned_variable(each) is variable]
    if isinstance(type, PointerType) and variable in function.parameters and not writes:
        return not isinstance(type.target, RecordType) and not function.external  # else it is at 0
    return not variable.temporary or len(writes) > 1 or any(isinstance(w, Call) for w in writes)
