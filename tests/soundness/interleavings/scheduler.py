"""Enumerates the states of a written program, under the rules of its system.

FreeRTOS runs any of the most urgent ready tasks, and lends a waiter's priority to a mutex's holder.
POSIX runs any thread. A handler interrupts whatever is less urgent, unless it is masked.
"""

from collections import deque
from typing import NamedTuple

IDLE, READY, ASLEEP, DONE = range(4)  # a thread that waits for lock n is at DONE + 1 + n


class Running(NamedTuple):
    status: int = IDLE
    at: int = 0
    r: int = 1
    t: int = 0
    u: int = 0


class World(NamedTuple):
    memory: tuple
    threads: tuple
    holders: tuple = (None, None)
    item: int | None = None
    started: bool = True  # the scheduler
    enabled: frozenset = frozenset()
    handlers: tuple = ()  # that are under way, innermost last
    mask: int = 0
    base: int = 0
    suspend: int = 0
    keeper: int = 0  # the task that has masked or suspended


def changed(values, index, value):
    return (*values[:index], value, *values[index + 1 :])


class Scheduler:
    def __init__(self, writer, limit=6000):
        self.writer, self.threads = writer, writer.threads
        self.errors, self.races = set(), set()  # lines, and variables
        threads = (Running(READY), *[Running()] * (len(self.threads) - 1))
        first = World(writer.initial, threads, started=writer.system != "freertos")
        self.seen, waiting = {first}, deque([first])
        while waiting and len(self.seen) < limit:
            for world in self._successors(waiting.popleft()):
                if world not in self.seen:
                    self.seen.add(world)
                    waiting.append(world)
        self.complete = not waiting

    def _successors(self, world):
        level = max([world.mask, world.base, *[self.threads[n].priority for n in world.handlers]])
        for number, thread in enumerate(world.threads):
            ready = changed(world.threads, number, thread._replace(status=READY))
            if thread.status == ASLEEP:
                yield world._replace(threads=ready)
            elif number in world.enabled and self.threads[number].priority > level:
                yield world._replace(threads=ready, handlers=(*world.handlers, number))
        for number in self._runnable(world):
            if (following := self._step(world, number)) is not None:
                yield following

    def _runnable(self, world):
        if world.handlers or not world.started:
            return world.handlers[-1:] or [0]
        ready = [n for n, thread in enumerate(world.threads) if thread.status == READY]
        if self.writer.system != "freertos":
            return ready
        if world.mask or world.suspend:
            return [world.keeper]
        urgency = {n: self.threads[n].priority for n in ready}
        for number, thread in enumerate(world.threads):
            if thread.status == DONE + 1 and world.holders[0] in urgency:
                lent = self.threads[number].priority
                urgency[world.holders[0]] = max(urgency[world.holders[0]], lent)
        return [n for n in ready if urgency[n] == max(urgency.values())]

    def _note_races(self, world, number, step):
        for other, thread in enumerate(world.threads):
            begun = world.started or self.threads[other].kind != "task"
            if other != number and thread.status == READY and begun:
                theirs = self.threads[other].steps[thread.at]
                conflict = {theirs[0], step[0]} in ({"store"}, {"load", "store"})
                if conflict and theirs[2] == step[2]:
                    self.races.add(self.writer.name(step[2]))

    def _step(self, world, number):
        me = world.threads[number]
        step = self.threads[number].steps[me.at]
        self._note_races(world, number, step)
        stay, me = me, me._replace(at=me.at + 1)
        match step:
            case ["load", register, variable]:
                me = me._replace(**{register: world.memory[variable]})
            case ["store", register, variable]:
                memory = changed(world.memory, variable, getattr(me, register))
                world, me = world._replace(memory=memory), me._replace(t=0)
            case ["set", value]:
                me = me._replace(t=value)
            case ["copy"]:
                me = me._replace(t=me.r)
            case ["add", value]:
                me = me._replace(t=me.t + value & 3)
            case ["subtract"]:
                me = me._replace(t=me.t - me.u, u=0)
            case ["skip", value, target]:
                me = me._replace(at=target if me.t == value else me.at, t=0)
            case ["check", value, line] if me.t == value:
                self.errors.add(line)
                return None
            case ["check", _, _]:
                me = me._replace(t=0)
            case ["jump", target]:
                me = me._replace(at=target)
            case ["join", other] if world.threads[other].status != DONE:
                return None
            case ["take", lock, _] if world.holders[lock] is not None:
                me = stay._replace(status=DONE + 1 + lock)
            case ["try", lock, target] if world.holders[lock] is not None:
                me = me._replace(at=target)
            case _:
                world, me = self._kernel_step(world, number, me, step)
        return world._replace(threads=changed(world.threads, number, me))

    def _kernel_step(self, world, number, me, step):
        match step:
            case ["take" | "try", lock, _]:
                world = world._replace(holders=changed(world.holders, lock, number))
            case ["give", lock]:
                woken = [
                    each._replace(status=READY) if each.status == DONE + 1 + lock else each
                    for each in world.threads
                ]
                world = world._replace(
                    holders=changed(world.holders, lock, None), threads=(*woken,)
                )
            case ["guard", guard, level]:
                world = world._replace(**{guard: level})
                world = world._replace(keeper=number if world.mask or world.suspend else 0)
            case ["delay"]:
                me = me._replace(status=ASLEEP)
            case ["send"] if world.item is None:
                world = world._replace(item=me.r)
            case ["receive"] if world.item is not None:
                world, me = world._replace(item=None), me._replace(r=world.item)
            case ["create", other] if self.threads[other].kind == "handler":
                world = world._replace(enabled=world.enabled | {other})
            case ["create", other]:
                world = world._replace(threads=changed(world.threads, other, Running(READY)))
            case ["start"]:
                world, me = world._replace(started=True), Running(DONE)
            case ["end"] if self.threads[number].kind == "handler":
                world, me = world._replace(handlers=world.handlers[:-1]), Running()
            case ["end"]:
                me = Running(DONE)
        return world, me
