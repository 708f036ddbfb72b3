"""Settles, before any run, what the text shows to be volatile and what not."""

from analyzer.ir.expressions import Element, Load, Member, Place
from analyzer.ir.program import Program
from analyzer.ir.references import written_places
from analyzer.ir.walk import base_variable, evaluated, subexpressions
from analyzer.semantics.volatile_text import VolatileText


def make_locals_plain(program: Program) -> None:
    """No other code can reach a local whose address is never taken, so one that its function
    writes is like any other variable."""
    written = VolatileText(program).variables
    plain = {each for each in written if not (each.static or each.address_taken)}
    for function in program.functions if plain else []:
        for instruction in [] if plain.isdisjoint(function.locals) else function.body:
            parts = subexpressions(evaluated(instruction))
            reads = [part.place for part in parts if isinstance(part, Load)]
            for place in reads + written_places(instruction):
                if base_variable(place) in plain:
                    _make_plain(place)
    for variable in plain:
        variable.volatile = False


def _make_plain(place: Place) -> None:
    place.volatile = False
    if isinstance(place, (Member, Element)):
        _make_plain(place.record if isinstance(place, Member) else place.array)
