"""The mutexes, semaphores, queues and tasks that a program has created."""

from typing import final

from analyzer.concurrency.guards import count_up, number
from analyzer.concurrency.running import Running
from analyzer.concurrency.threads import Lock, Thread, handle_object, joined
from analyzer.ir.symbols import Variable
from analyzer.limits import MAX_KERNEL_OBJECTS, MAX_TASK_INSTANCES
from analyzer.memory.objects import OUTSIDE, MemoryObject
from analyzer.memory.pointers import DANGLING, FOREIGN, WILD, Pointer
from analyzer.memory.state import Register, State
from analyzer.numeric.integers import ZERO, IntValue


@final
class KernelObject:
    """Unless it is `single`, it stands for several, and so excludes nobody."""

    def __init__(
        self, threads: Running, name: str, single: bool, home: MemoryObject | None
    ) -> None:
        space = threads.machine.space
        self._threads = threads
        self.handle = handle_object(space, name)  # also what its items are sent to
        if not single:
            self.handle.make_summary()
        self.lengths = handle_object(space, name)  # of its messages
        self.home = home or self.handle  # what outside code must know of to use it
        self.lock = threads.guards.new_lock(name)
        self.readers: Lock | None = None
        self.single = single
        self.mutex = False
        self.count: IntValue | None = None  # at the start, of a semaphore
        self.limit: IntValue | None = None
        self.size: IntValue | None = None  # of an item; for a stream, 1 if it has messages

    def describe(self, count: IntValue, limit: IntValue, size: IntValue, mutex: bool) -> None:
        old = (self.count, self.limit, self.size)
        new = (joined(old[0], count), joined(old[1], limit), joined(old[2], size))
        self.count, self.limit, self.size, self.mutex = new[0], new[1], new[2], mutex
        if old[0] is not new[0] or old[1] is not new[1] or old[2] is not new[2]:
            self._threads.schedule.change()

    def readers_lock(self) -> Lock:
        readers = self.readers or self._threads.guards.new_lock(self.handle.name, self.lock)
        self.readers = readers
        return readers


@final
class Found:
    """The objects that a pointer may name."""

    def __init__(self, objects: list[KernelObject], unknown: bool, exact: bool) -> None:
        self.objects = objects
        self.unknown = unknown  # or one from outside
        self.only = objects[0] if exact and len(objects) == 1 and objects[0].single else None


@final
class Objects:
    def __init__(self, threads: Running, scheduler_stops: bool, one_service: bool) -> None:
        self.one_service = one_service  # task, which runs all callbacks
        self.threads, self.scheduler_stops = threads, scheduler_stops
        self.tasks: dict[object, Thread] = {}
        self.variants: dict[object, int] = {}  # how many tasks each function has
        self.task_at: dict[tuple[MemoryObject, int], list[Thread]] = {}  # by its control block
        self.mail: dict[tuple[MemoryObject, str], MemoryObject] = {}
        self.anyone = handle_object(threads.machine.space, "any task")
        self.service = threads.guards.new_lock("the kernel's service task")
        self._created: dict[object, KernelObject] = {}
        self._by_handle: dict[MemoryObject, KernelObject] = {}
        self._counters: dict[object, Register] = {}

    def create(self, state: State, place: object, name: str) -> KernelObject:
        """A place keeps its first few objects apart."""
        threads = self.threads
        counter = self._counters.get(place)
        if counter is None:
            counter = self._counters[place] = Register(state.space, ZERO)
            threads.counters.append(counter)
        made = number(counter, state)
        single = made.is_constant and made.lo < MAX_KERNEL_OBJECTS
        single = single and not threads.schedule.runs_again(threads.thread)
        count_up(counter, state, MAX_KERNEL_OBJECTS)
        key = (threads.thread, place, made.lo if single else -1)
        found = self._created.get(key)
        if found is None:
            found = self._created[key] = KernelObject(threads, name, single, None)
            self._by_handle[found.handle] = found
        return found

    def by_handle(self, pointer: Pointer) -> Found:
        """Outside code that can reach a handle's variable is assumed to leave it alone."""
        known = [self._by_handle.get(target.owner) for target in pointer.targets]
        objects = [each for each in known if each is not None]
        strange = len(objects) < len(known) or bool(pointer.flags & WILD) or pointer.address
        unknown = bool(strange) or (not objects and bool(pointer.flags & FOREIGN))
        return Found(objects, unknown, not unknown)

    def by_address(self, state: State, pointer: Pointer) -> Found:
        objects: list[KernelObject] = []
        unknown = bool(pointer.flags & (FOREIGN | WILD | DANGLING)) or pointer.address is not None
        exact = True
        for target in pointer.targets:
            owner, offsets = target.owner, target.position()
            if owner.kind == OUTSIDE or offsets.count() > MAX_TASK_INSTANCES:
                unknown = True
                continue
            own = isinstance(owner.symbol, Variable) and owner.symbol.thread_local
            exact = exact and not (own or owner.summary)
            exact = exact and self.threads.memory.is_shared(state, owner)
            for offset in offsets.members():
                found = self._created.get((owner, offset))
                if found is None:
                    found = KernelObject(self.threads, owner.name, True, owner)
                    self._created[(owner, offset)] = found
                objects.append(found)
        return Found(objects, unknown, exact and not unknown)

    def mailbox(self, task: MemoryObject, purpose: str) -> MemoryObject:
        found = self.mail.get((task, purpose))
        if found is None:
            found = self.mail[(task, purpose)] = handle_object(self.threads.machine.space, purpose)
        return found
