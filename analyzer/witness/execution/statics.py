"""The blocks of static variables and of functions."""

from collections.abc import Callable

from analyzer.ir.expressions import Expression
from analyzer.ir.program import Function, InitialTable
from analyzer.ir.symbols import Symbol, Variable
from analyzer.semantics.sections import is_linker_mark, is_published
from analyzer.witness.execution.endings import Inexact
from analyzer.witness.execution.formats import format_of
from analyzer.witness.execution.memory import CODE, STATIC, STREAM, Block, Cells, Pointer, Value
from analyzer.witness.execution.outside import ENDLESS, Outside
from analyzer.witness.execution.run import Run
from analyzer.witness.subject import Subject


class Statics:
    """A block is made when code that names it is first compiled, and serves all runs."""

    def __init__(
        self, run: Run, subject: Subject, outside: Outside, constant: Callable[[Expression], Value]
    ) -> None:
        self._run = run
        self._subject = subject
        self._outside = outside
        self._constant = constant
        self._blocks: dict[Symbol, Block] = {}
        self._initial: list[tuple[Variable, Block, Cells]] = []
        self._unknown = subject.set_by_startup()
        self.variables: dict[Block, Variable] = {}

    def reset(self) -> None:
        for variable, block, cells in self._initial:
            block.cells = dict(cells)
            self._start(variable, block)
            self._run.steps += len(cells) >> 6
        self._run.steps += len(self._initial) >> 1

    def block(self, symbol: Symbol) -> Block:
        block = self._blocks.get(symbol)
        if block is None and isinstance(symbol, Variable):
            block = self._create(symbol)
        elif block is None:
            assert isinstance(symbol, Function)
            block = self._blocks[symbol] = Block(symbol.name, CODE, -1)
            block.function = symbol
        return block

    def _create(self, variable: Variable) -> Block:
        if is_linker_mark(variable):
            raise Inexact(f"only the linker knows where `{variable.name}` is")
        name = variable.name
        is_the_librarys = not variable.defined and variable.span.source.is_system(
            variable.span.file
        )
        if is_the_librarys and name in ("stdin", "stdout", "stderr"):
            block = self._blocks[variable] = Block(name, STATIC, variable.type.size)
            block.cells[0] = (Pointer(Block(name, STREAM, -1), 0), format_of(variable.type))
            block.const = True
            return block
        if is_the_librarys:
            raise Inexact(f"the value of `{name}` is not known")
        if variable.function and self._outside.has_range(f"{variable.function}.{name}"):
            name = f"{variable.function}.{name}"
        block = self._blocks[variable] = Block(name, STATIC, variable.type.size, variable.type)
        self.variables[block] = variable
        block.assumed = variable.type.size < 0
        self._start(variable, block)
        try:
            self._initialize(variable, block)
        except Inexact:
            block.supplies, block.cells = ((0, ENDLESS, _refuse),), {}
            block.const = True
            return block
        block.const = variable.const
        if variable.in_program_memory and self._run.model.pointer_size == 2:
            block.in_program_memory, block.open = True, -1
        if block.live or block.supplies or not variable.const:
            self._initial.append((variable, block, dict(block.cells)))
            self._start(variable, block)
        return block

    def _start(self, variable: Variable, block: Block) -> None:
        block.zeroed, block.supplies = variable.defined, ()
        block.live = (variable.volatile or not variable.const) and self._is_input(
            variable, block.name
        )
        is_default = variable.weak and variable.const and not self._subject.request.program
        if is_default or not variable.defined:
            block.cells = {}
            self._outside.supply(block, 0, ENDLESS, block.name)
        if variable in self._unknown:
            block.supplies, block.cells = ((0, ENDLESS, _refuse),), {}
        if block.assumed:
            block.size = block.open = 0

    def _is_input(self, variable: Variable, name: str) -> bool:
        """Where it is volatile. Reading what was last stored is right in every model."""
        if not variable.defined or self._outside.has_range(name) or is_published(variable):
            return True
        if self._subject.request.volatile == "input":
            return True
        return not (variable.address_taken or variable in self._outside.ownership.written)

    def _initialize(self, variable: Variable, block: Block) -> None:
        memory = self._run.memory
        for entry in self._subject.program.statics.get(variable, []):
            start = entry.bit_offset // 8
            if isinstance(entry, InitialTable):
                format = format_of(entry.type)
                end = start + len(entry.values) * format.size
                cells = {i * format.size: (x, format) for i, x in enumerate(entry.values)}
                memory.write(block, start, end - start, cells)
            elif entry.bit_width:
                end = (entry.bit_offset + entry.bit_width + 7) // 8
                value = self._constant(entry.value)
                memory.store_bits(block, entry.bit_offset, entry.bit_width, value)
            else:
                end = start + entry.value.type.size
                memory.store(block, start, format_of(entry.value.type), self._constant(entry.value))
            block.size = block.open = max(block.size, end)  # a flexible member may be initialized


def _refuse(block: Block, *_: object) -> None:
    raise Inexact(f"the initial value of `{block.name}` is not known")
