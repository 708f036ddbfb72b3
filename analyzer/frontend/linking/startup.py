"""The functions that the linker hands to start-up code and to hardware, by attribute or section."""

import re
from typing import Final

from analyzer.frontend.linking.symbols import Linker
from analyzer.ir.program import DEFAULT_PRIORITY, Constructors, Function, InitialValue, Program
from analyzer.ir.references import symbols_in
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.types import IntType

_TABLE: Final = re.compile(r"\.(preinit_array|init_array|ctors|fini_array|dtors)(?:\.(\d+))?")
# On AVR, start-up code falls through `.init0` to `.init9`, and `exit` through `.fini9` to `.fini0`.
_AVR_STAGE: Final = re.compile(r"\.(init|fini)(\d)")
_AVR_COPIES_DATA: Final = 4
_AVR_CONSTRUCTS: Final = 6


def role_of_section(section: str) -> str:
    """The attribute that a function has by lying there, or ""."""
    stage = _AVR_STAGE.fullmatch(section)
    return "" if stage is None else "constructor" if stage[1] == "init" else "destructor"


def arrange_startup(linker: Linker, program: Program) -> None:
    by_file: dict[tuple[int, int], Constructors] = {}
    for function in program.functions:
        if function.defined and "constructor" in function.attributes:
            priority = linker.priorities.get(function, DEFAULT_PRIORITY)
            stage = _AVR_STAGE.fullmatch(function.section)
            if stage is None:
                key = (priority, id(function.span.source))
                by_file.setdefault(key, Constructors(priority, [])).functions.append(function)
            else:
                program.constructors.append(_avr_stage(int(stage[2]), function))
    program.constructors += by_file.values()
    for variable, entries in program.statics.items():
        _note_table(program, variable, [e for e in entries if isinstance(e, InitialValue)])


def _avr_stage(number: int, function: Function) -> Constructors:
    priority = number - 10 if number < _AVR_CONSTRUCTS else DEFAULT_PRIORITY + number
    return Constructors(priority, [function], number < _AVR_COPIES_DATA)


def _note_table(program: Program, variable: Variable, entries: list[InitialValue]) -> None:
    table = _TABLE.fullmatch(variable.section)
    entries = sorted(entries, key=lambda entry: entry.bit_offset)
    if table is None:
        hidden = bool(variable.section) or variable.used
        given = [e.value for e in entries if hidden or isinstance(e.value.type, IntType)]
        _give_attribute(symbols_in(given), "used")
        return
    kind, listed = table[1], symbols_in([entry.value for entry in entries])
    if kind in ("fini_array", "dtors"):
        _give_attribute(listed, "destructor")
        return
    functions = _give_attribute(listed, "constructor")
    priority = -1 if kind == "preinit_array" else int(table[2] or DEFAULT_PRIORITY)
    if kind == "ctors":  # it runs backwards, and so do its numbers
        functions.reverse()
        priority = DEFAULT_PRIORITY - int(table[2] or 0)
    # Compilers differ in the order in which they emit variables, so each stands alone.
    program.constructors.append(Constructors(priority, functions))


def _give_attribute(symbols: list[Symbol], attribute: str) -> list[Function]:
    functions = [symbol for symbol in symbols if isinstance(symbol, Function) and symbol.defined]
    for function in functions:
        function.attributes |= {attribute}
    return functions
