"""The part of a state that says what protects the running thread, and whom it has started."""

from typing import final

from analyzer.concurrency.threads import ENDED, RUNNING, Lock, Protection
from analyzer.limits import MAX_CRITICAL_NESTING
from analyzer.memory.objects import NO_OBJECTS, MemoryObject, ObjectSet
from analyzer.memory.state import Register, Space, State
from analyzer.numeric.integers import ZERO, IntValue, interval


@final
class Guards:
    """A count protects only by its least value. A set holds whatever it may on any path."""

    def __init__(self, space: Space, parallel: bool) -> None:
        self._space, self._parallel = space, parallel
        self.masked = Register(space, ZERO)
        self.depth = Register(space, ZERO)  # of the critical sections named in the settings
        self.critical = Register(space, ZERO)  # of the kernel's
        self.suspended = Register(space, ZERO)  # the scheduler
        self.base_priority = Register(space, ZERO)
        self.unstarted = Register(space, ZERO)  # the scheduler
        self.held = Register(space, NO_OBJECTS)  # locks
        self.unnamed = Register(space, ZERO)  # how many more it holds, of which it is not sure
        self.created = Register(space, NO_OBJECTS)  # the tasks that it has ever created
        self.pending = Register(space, NO_OBJECTS)  # threads that exist, but could not run yet
        self.launched = Register(space, NO_OBJECTS)
        self.hidden = Register(space, NO_OBJECTS)  # written while some thread could not look
        self.shared = Register(space, NO_OBJECTS)  # locals and blocks that others can reach
        self.locks: dict[MemoryObject, Lock] = {}
        self._known: dict[object, Protection] = {}
        self._launched: tuple[object, frozenset[MemoryObject]] = (None, frozenset())

    def new_lock(self, name: str, writer: Lock | None = None) -> Lock:
        lock = Lock(self._space, name, writer)
        self.locks[lock.handle] = lock
        return lock

    def is_masked(self, state: State) -> bool:
        return least(self.masked, state) > 0 or least(self.depth, state) > 0

    def protection(self, state: State, phase: int = RUNNING) -> Protection:
        """A thread that blocks keeps only its locks."""
        running = phase == RUNNING
        masked = running and self.is_masked(state)
        critical = running and least(self.critical, state) > 0
        if self._parallel:  # there, a named critical section must be a lock of some kind
            critical = critical or (running and least(self.depth, state) > 0)
        suspended = running and least(self.suspended, state) > 0
        base = number(self.base_priority, state)
        base_priority = base.hi if running and base.lo > 0 else 0
        held = {} if phase == ENDED else members(self.held, state)
        locks = [self.locks[o] for o in held if least(self.locks[o].depth, state) > 0]
        value = self.launched.read(state)
        if value is not self._launched[0]:
            self._launched = (value, frozenset(members(self.launched, state)))
        launched = self._launched[1]
        inherits = bool(held) or (phase != ENDED and self.unnamed.read(state) is not ZERO)
        flags = (phase, masked, critical, suspended, base_priority, inherits)
        key: object = (flags, frozenset(locks), launched)
        known = self._known.get(key)
        if known is None:
            known = self._known[key] = Protection(
                phase, masked, critical, suspended, base_priority, locks, inherits, launched
            )
        return known

    def take(self, state: State, lock: Lock) -> None:
        count_up(lock.depth, state)
        add(self.held, state, {lock.handle: None})

    def give(self, state: State, lock: Lock) -> None:
        count_down(lock.depth, state)
        if lock.depth.read(state) is ZERO:
            remove(self.held, state, [lock.handle])

    def take_some(self, state: State) -> None:
        count_up(self.unnamed, state)

    def give_some(self, state: State) -> None:
        count_down(self.unnamed, state)

    def drop_all(self, state: State) -> None:
        for handle in members(self.held, state):
            state.set(self.locks[handle].depth.key, None)
        for each in (self.masked, self.depth, self.critical, self.suspended, self.base_priority):
            state.set(each.key, None)
        state.set(self.held.key, None)
        state.set(self.unnamed.key, None)


def number(register: Register, state: State) -> IntValue:
    value = register.read(state)
    assert isinstance(value, IntValue)
    return value


def least(register: Register, state: State) -> int:
    return max(number(register, state).lo, 0)


def count_up(register: Register, state: State, cap: int = 0) -> None:
    """At the cap, the upper bound stands for any larger count."""
    old, cap = number(register, state), cap or MAX_CRITICAL_NESTING
    state.set(register.key, interval(min(max(old.lo, 0) + 1, cap), min(old.hi + 1, cap)))


def count_down(register: Register, state: State, cap: int = 0) -> None:
    old, cap = number(register, state), cap or MAX_CRITICAL_NESTING
    most = cap if old.hi >= cap else old.hi - 1
    state.set(register.key, interval(max(old.lo - 1, 0), most) if most > 0 else None)


def members(register: Register, state: State) -> dict[MemoryObject, None]:
    objects = register.read(state)
    assert isinstance(objects, ObjectSet)
    return objects.members


def add(register: Register, state: State, objects: dict[MemoryObject, None]) -> None:
    known = members(register, state)
    if not objects.keys() <= known.keys():
        state.set(register.key, ObjectSet(known | objects))


def remove(register: Register, state: State, objects: list[MemoryObject]) -> None:
    known = members(register, state)
    rest = {owner: None for owner in known if owner not in objects}
    if len(rest) < len(known):
        state.set(register.key, ObjectSet(rest) if rest else None)
