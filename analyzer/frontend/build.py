"""From preprocessed units to one linked program."""

import functools
import gc
from collections.abc import Collection
from typing import Final

from analyzer.errors import AnalysisError
from analyzer.frontend.folding.wrapping import WrapChecks
from analyzer.frontend.linking.reachability import gather
from analyzer.frontend.linking.symbols import Linker
from analyzer.frontend.lowering.groups import Strands
from analyzer.frontend.lowering.unit import UnitLowering
from analyzer.frontend.memory_instructions import expand_memory_instructions
from analyzer.frontend.ordering.orders import expand_orders
from analyzer.frontend.parser import parse
from analyzer.frontend.preprocess import Preprocessed
from analyzer.frontend.targets import Target
from analyzer.frontend.typesys.table import Types
from analyzer.ir.library import CLibrary
from analyzer.ir.program import DataModel, Program

_FAST_MATH: Final = (
    "floats are computed as written, under IEEE 754, though flags such as -ffast-math"
    " let the compiler do otherwise"
)
_EXCESS_PRECISION: Final = (
    "each float operation is rounded to its own type, though this target may keep more precision"
)


def build_program(
    units: list[Preprocessed], modelled: Collection[str] = (), enabled: Collection[str] = ()
) -> Program:
    """`modelled` names the library functions that have a model, and `enabled` the kinds of alarm
    that are checked beyond the default ones. Raises AnalysisError."""
    # Nearly all that is made here stays, and searching it for garbage would double the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _build(units, modelled, WrapChecks(enabled))
    finally:
        if was_collecting:
            gc.enable()


def _build(units: list[Preprocessed], modelled: Collection[str], checks: WrapChecks) -> Program:
    first = units[0]
    linker = Linker()
    strands: Strands = {}
    tables: dict[Target, Types] = {}
    for unit in units:
        if _machine(unit.target) != _machine(first.target):
            message = (
                f"is compiled for another target than {first.path}, and cannot be linked with it"
            )
            raise AnalysisError(f"this file {message}", unit.path)
        if unit.target not in tables:
            tables[unit.target] = Types(unit.target)
        UnitLowering(parse(unit), tables[unit.target], linker, strands, checks).declare_all()
    library = functools.reduce(CLibrary.merged, [unit.library for unit in units])
    program, float_operation = gather(linker, _data_model(tables[first.target], library))
    program.interrupt_numbers = linker.interrupt_numbers
    program.texts = {name: text for unit in units for name, text in unit.originals.items()}
    checks.add_to(program)
    expand_orders(program, strands, modelled)
    expand_memory_instructions(program)
    program.assumptions = [(unit.path, 1, unit.stand_in) for unit in units if unit.stand_in]
    if float_operation is not None:
        place = (float_operation.file, float_operation.line)
        if any(target.fast_math for target in tables):
            program.assumptions.append((*place, _FAST_MATH))
        if any(target.excess_precision for target in tables):
            program.assumptions.append((*place, _EXCESS_PRECISION))
    return program


def _machine(target: Target) -> tuple[object, ...]:
    return target.big_endian, target.pointer.size, target.int.size, target.long.size


def _data_model(types: Types, library: CLibrary) -> DataModel:
    target = types.target
    return DataModel(
        big_endian=target.big_endian,
        pointer_size=target.pointer.size,
        max_align=target.max_align,
        char=types.char.integer,
        int_=types.int_.integer,
        size_t=types.size_t.integer,
        wchar_t=types.wchar_t.integer,
        rand_max=types.int_.integer.max,
        library=library,
        target=target.name,
        xmega=target.xmega,
    )
