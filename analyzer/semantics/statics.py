"""The objects that exist for the whole run, with their initial values."""

from typing import final

from analyzer.ir.program import Function, InitialTable, InitialValue
from analyzer.ir.references import References
from analyzer.ir.symbols import Symbol, Variable
from analyzer.memory.content import Content, Segment, append, filled
from analyzer.memory.joining import JOIN
from analyzer.memory.layout import is_scalar
from analyzer.memory.objects import CODE, STATIC, MemoryObject
from analyzer.memory.pointers import pointer_to
from analyzer.memory.state import State, empty_state
from analyzer.memory.storage import is_folded, simplified, written
from analyzer.numeric.floats import exactly
from analyzer.numeric.integers import ZERO, constant, interval
from analyzer.numeric.value import Value
from analyzer.semantics.expressions.builder import Builder, Scope
from analyzer.semantics.machine import Machine
from analyzer.semantics.sections import connect_marks, is_linker_mark, is_published


@final
class Statics(Scope):
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.objects: dict[Symbol, MemoryObject] = {}
        self._limit = machine.request.precision.array_expansion
        self._private = _private_globals(machine)
        for variable in machine.program.statics:
            self.objects[variable] = self._create(variable)
        self.has_private_globals = any(
            v.external and not self.objects[v].public for v in machine.program.statics
        )
        builder = Builder(machine, self)
        for variable, entries in machine.program.statics.items():
            owner = self.objects[variable]
            value = simplified(self._initial(builder, owner, variable, entries), owner)
            owner.define(value)
            machine.note_holder(owner, value)
            if machine.volatiles.is_memory(owner, variable):
                machine.volatiles.track(owner, variable)
        connect_marks(machine, self, {each: self.objects[each] for each in machine.program.statics})
        # An initializer gives an address away by making a number of it.
        self._given_away = list(machine.escapes.escaped(machine.scratch))

    def object_of(self, symbol: Symbol) -> MemoryObject:
        owner = self.objects.get(symbol)
        if owner is None:
            assert not isinstance(symbol, Variable), symbol
            space = self.machine.space
            nothing = filled(0, 1, ZERO, space.big_endian)
            owner = self.objects[symbol] = MemoryObject(
                space, symbol.name, CODE, symbol.type, 0, nothing, symbol, const=True
            )
        return owner

    def initial_state(self) -> State:
        state = empty_state(self.machine.space)
        for owner in self.machine.escapes.public:
            if owner.holds_pointers:
                self.machine.escapes.escape(state, pointer_to(owner))
        for owner in self._given_away:
            self.machine.escapes.escape(state, pointer_to(owner))
        return state

    def _create(self, variable: Variable) -> MemoryObject:
        machine = self.machine
        size, mark = variable.type.size, is_linker_mark(variable)
        last = max([_end(entry) for entry in machine.program.statics[variable]], default=0)
        if 0 <= size * 8 < last:  # an initialized flexible member
            size = (last + 7) // 8
        public = variable.external and variable not in self._private
        public = public or not variable.defined or is_published(variable)
        owner = variable_object(
            machine,
            variable,
            STATIC,
            -1 if mark and is_scalar(variable.type) else size,
            public=public,
            linker_mark=mark,
        )
        if public:
            machine.escapes.public.append(owner)
        machine.inputs.declare(owner, variable.name, variable.span)
        if variable.function:
            machine.inputs.declare(owner, f"{variable.function}.{variable.name}", variable.span)
        return owner

    def _initial(
        self,
        builder: Builder,
        owner: MemoryObject,
        variable: Variable,
        entries: list[InitialValue | InitialTable],
    ) -> Content:
        machine = self.machine
        big_endian = machine.space.big_endian
        is_input = variable.volatile and not machine.volatiles.is_memory(owner, variable)
        if not variable.defined or (is_input and not entries):
            content = filled(0, owner.bits, machine.inputs.foreign, big_endian)
            for part in machine.inputs.declared.get(owner, []):
                content = content.replaced([part])
            return content
        runs: list[list[Segment]] = []
        for entry in entries:
            new = self._segments(builder, entry)
            if runs and runs[-1][-1].end <= new[0].start and not owner.folds:
                if runs[-1][-1].end < new[0].start:
                    append(runs[-1], Segment(runs[-1][-1].end, new[0].start, 1, ZERO))
                for segment in new:
                    append(runs[-1], segment)
            else:
                runs.append(new)
        content = filled(0, owner.bits, ZERO, big_endian)
        for run in runs:
            start, end = run[0].start, run[-1].end
            if is_folded(owner, start, end):
                block = [Segment(s.start - start, s.end - start, s.width, s.value) for s in run]
                content = written(content, owner, constant(start), block, True)
            else:
                content = content.replaced(run)
        if len(content.segments) > 4 * self._limit:
            content = content.coarsened(self._limit)
        if is_input or (variable.weak and not machine.request.program):
            content = content.join(filled(0, owner.bits, machine.inputs.foreign, big_endian), JOIN)
        # The range of an input covers its first value too.
        for part in machine.inputs.declared.get(owner, []):
            if variable.volatile or owner.has_volatile_member(part.start, part.end):
                content = content.replaced([part])
        return content

    def _segments(self, builder: Builder, entry: InitialValue | InitialTable) -> list[Segment]:
        start = entry.bit_offset
        if isinstance(entry, InitialValue):
            value = builder.node(entry.value).evaluate(self.machine, self.machine.scratch)
            return [Segment(start, _end(entry), _end(entry) - start, value)]
        width = entry.type.size * 8
        group = len(entry.values) // (4 * self._limit) + 1
        segments: list[Segment] = []
        for first in range(0, len(entry.values), group):
            values = entry.values[first : first + group]
            end = start + len(values) * width
            append(segments, Segment(start, end, width, _hull(values)))
            start = end
        return segments or [Segment(start, start + 1, 1, ZERO)]


def _private_globals(machine: Machine) -> set[Symbol]:
    """In a program, what is not linked was built without the application, so it cannot name the
    application's variables. One that the program never names must be there for such code, though,
    and one with a declared range is said to come from outside."""
    program, request = machine.program, machine.request
    defined: list[Function] = [function for function in program.functions if function.defined]
    if not request.program or all(f.name != (request.entry or "main") for f in defined):
        return set()
    return {
        symbol
        for symbol in References(program).closure(defined)
        if symbol.span.file not in request.excluded and not machine.inputs.keys_of(symbol.name)
    }


def _end(entry: InitialValue | InitialTable) -> int:
    if isinstance(entry, InitialTable):
        return entry.bit_offset + len(entry.values) * entry.type.size * 8
    return entry.bit_offset + (entry.bit_width or entry.value.type.size * 8)


def _hull(values: list[int] | list[float]) -> Value:
    # Compiled, `min(values)` would turn integers into floats.
    integers = [x for x in values if isinstance(x, int)]
    if integers:
        return interval(min(integers), max(integers))
    result = exactly(float(values[0]))
    for x in values:
        result = result.join(exactly(float(x)))
    return result


def variable_object(
    machine: Machine,
    variable: Variable,
    kind: int,
    size: int,
    public: bool = False,
    linker_mark: bool = False,
) -> MemoryObject:
    owner = MemoryObject(
        machine.space,
        variable.name,
        kind,
        variable.type,
        size,
        symbol=variable,
        function=variable.function,
        align=max(variable.align, 1),
        const=variable.const,
        volatile=variable.volatile,
        addressable=variable.address_taken or public,  # outside code can take its address
        public=public,
        linker_mark=linker_mark,
    )
    # A constant table costs nothing to keep, and is never written weakly.
    owner.fold_arrays(machine.request.precision.array_expansion * (4 if variable.const else 1))
    return owner
