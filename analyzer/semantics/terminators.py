"""What has become of the terminators of strings from outside.

The extent of such a string counts its terminator. So a character that is not zero lies at least
two bytes before the end, for as long as the code has not overwritten the last one.
"""

from typing import Final, final

from analyzer.memory.objects import NO_OBJECTS, MemoryObject, ObjectSet
from analyzer.memory.state import Register, Space, State
from pytest_absint.common.contracts import STRING

_LARGEST: Final = 1 << 47  # bytes in one object, as the address spaces of 64-bit systems allow


def is_string(owner: MemoryObject) -> bool:
    return owner.promise is not None and owner.promise.shape == STRING


def most_elements(space: Space, owner: MemoryObject) -> int:
    return min((1 << space.pointer_bits - 1) - 1, _LARGEST) // owner.unit


@final
class Terminators:
    def __init__(self, space: Space) -> None:
        self._written = Register(space, NO_OBJECTS)  # these may end earlier
        self._lost = Register(space, NO_OBJECTS)  # and these not at all
        self.in_use = False

    def is_terminated(self, state: State, owner: MemoryObject) -> bool:
        return is_string(owner) and owner not in _members(self._lost, state)

    def is_untouched(self, state: State, owner: MemoryObject) -> bool:
        return owner not in _members(self._written, state)

    def note_write(self, state: State, owner: MemoryObject, keeps_terminator: bool) -> None:
        for register in [self._written] if keeps_terminator else [self._written, self._lost]:
            members = _members(register, state)
            if owner not in members:
                state.set(register.key, ObjectSet(members | {owner: None}))

    def renew(self, state: State, owner: MemoryObject) -> None:
        """It has become the name of another string."""
        self.in_use = True
        for register in (self._written, self._lost):
            members = _members(register, state)
            if owner in members:
                rest = {other: None for other in members if other is not owner}
                state.set(register.key, ObjectSet(rest) if rest else None)


def _members(register: Register, state: State) -> dict[MemoryObject, None]:
    objects = register.read(state)
    assert isinstance(objects, ObjectSet)
    return objects.members
