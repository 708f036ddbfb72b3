"""Stores to volatile variables by code that the analysis does not run.

Such code, as a handler in an excluded file, may run all the same. Its text tells what it stores.
"""

from analyzer.ir.expressions import AddressOf, Named, Place
from analyzer.ir.instructions import Assign
from analyzer.ir.program import Function
from analyzer.ir.references import References, written_places
from analyzer.ir.symbols import Symbol, Variable
from analyzer.ir.walk import base_variable, evaluated, subexpressions
from analyzer.memory.layout import member_path
from analyzer.memory.objects import MemoryObject
from analyzer.numeric.integers import IntValue
from analyzer.semantics.statics import Statics
from analyzer.semantics.volatile_text import evident_range, member_name
from analyzer.semantics.volatiles import Volatiles


def admit_unseen_stores(
    statics: Statics, references: References, unseen: list[Function], entries: list[Function]
) -> None:
    """What `unseen` calls gets arguments that no run has tried, unless it is one of `entries`."""
    volatiles = statics.machine.volatiles
    named = _closure(references, unseen, set(entries))
    objects = [statics.objects[each] for each in named if isinstance(each, Variable)]
    has_pointers = any(owner.holds_pointers for owner in objects)
    pointed = [owner for owner in volatiles.tracked if owner.addressable and has_pointers]
    for function in [each for each in named if isinstance(each, Function)]:
        for instruction in function.body:
            for part in subexpressions(evaluated(instruction)):
                lent = base_variable(part.place) if isinstance(part, AddressOf) else None
                if lent is not None and statics.objects.get(lent) in volatiles.tracked:
                    owner = statics.objects[lent]
                    volatiles.admit(owner, 0, owner.bits, None)
            value = evident_range(instruction.value) if isinstance(instruction, Assign) else None
            for place in written_places(instruction):
                variable = base_variable(place)
                if variable is None:
                    for owner in pointed if place.volatile else []:
                        _admit(volatiles, owner, place, value)
                elif statics.objects.get(variable) in volatiles.tracked:
                    _admit(volatiles, statics.objects[variable], place, value)


def _closure(references: References, roots: list[Function], ends: set[Function]) -> list[Symbol]:
    found: list[Symbol] = list(roots)
    seen: set[Symbol] = {*roots, *ends}
    for symbol in found:
        new = [each for each in references.named_by(symbol) if each not in seen]
        seen.update(new)
        found.extend(new)
    return found


def _admit(volatiles: Volatiles, owner: MemoryObject, place: Place, value: IntValue | None) -> None:
    name, width = member_name(place), place.type.size * 8
    if owner.scalar:
        if not name:
            volatiles.admit(owner, 0, owner.bits, value if width == owner.bits else None)
    elif owner.volatile or not name:
        if place.volatile or isinstance(place, Named) or value is None:
            volatiles.admit(owner, 0, owner.bits, None)
    else:
        for start, end in owner.volatile_members:
            path = member_path(owner.type, start, end - start)
            if f".{name}" in path or not path:
                exact = path.endswith(f".{name}") and width == end - start
                volatiles.admit(owner, start, min(end, owner.bits), value if exact else None)
