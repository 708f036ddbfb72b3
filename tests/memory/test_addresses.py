"""Rounded and tested addresses, and sifted elements, against every concrete case."""

import random

import pytest

from analyzer.ir.types import ArrayType, IntType
from analyzer.memory.addresses import aligned, number_of, rounded_down
from analyzer.memory.content import Content, Segment
from analyzer.memory.joining import JOIN
from analyzer.memory.objects import STATIC, MemoryObject
from analyzer.memory.pointers import WHOLE, Pointer, Target
from analyzer.memory.sifting import sifted
from analyzer.memory.state import Space
from analyzer.numeric.integers import ZERO, constant, grid, interval

BYTE = IntType("unsigned char", 1, 1, 8, False)


def some_numbers(rng, most):
    lo, step = rng.randrange(most), rng.choice([1, 1, 2, 3, 4, 8])
    return grid(lo, lo + step * rng.randrange(4), step, False)


def covers(pointer, base, address):
    return pointer is not None and any(
        target.position().contains(address - base) and address % target.alignment() == 0
        for target in pointer.targets
    )


@pytest.mark.parametrize("seed", range(200))
def test_every_address_is_covered(seed):
    rng = random.Random(seed)
    align = rng.choice([1, 2, 4, 8])
    owner = MemoryObject(Space(False), "pool", STATIC, ArrayType("", BYTE, 99), 99, align=align)
    base = 256 + align * rng.randrange(16)
    if rng.random() < 0.3:
        owner.place(8, base % 8)
    window, start = rng.choice([(WHOLE, ZERO), (40, some_numbers(rng, 9))])
    pointer = Pointer([Target(owner, some_numbers(rng, 20), window, start)], None, None, 0)
    addresses = {
        base + s + at for s in start.members() for at in pointer.targets[0].offset.members()
    }
    for _ in range(4):
        to, distance, step = rng.choice([2, 4, 8, 16]), some_numbers(rng, 9), rng.randrange(4)
        moved = {a + d for a in addresses for d in distance.members()}
        if step == 0:
            pointer, addresses = rounded_down(pointer, to), {a - a % to for a in addresses}
        elif step == 1:
            pointer, addresses = aligned(pointer, to), {a for a in addresses if a % to == 0}
        elif step == 2:
            pointer, addresses = pointer.moved(distance), moved
        else:
            pointer, addresses = JOIN.pointers(pointer, pointer.moved(distance)), addresses | moved
        if not addresses:
            return
        assert all(covers(pointer, base, address) for address in addresses)
        assert all(number_of(pointer, 16).contains(address) for address in addresses)


@pytest.mark.parametrize("seed", range(200))
def test_sifting_keeps_each_element_that_matches_and_no_other_at_the_ends(seed):
    rng = random.Random(seed)
    values, segments = [], []
    while len(values) < 48:
        value, count = rng.randrange(4), rng.choice([1, 1, 2, 9])
        segments.append(Segment(len(values) * 8, (len(values) + count) * 8, 8, constant(value)))
        values += [value] * count
    step, first = rng.choice([1, 2, 3]), rng.randrange(8)
    offsets = grid(first, first + step * rng.randrange(13), step, False).scaled(8)
    wanted = interval(*sorted([rng.randrange(4), rng.randrange(4)]))
    kept = sifted(Content(segments, False), offsets, 8, BYTE, wanted, rng.random() < 0.5)
    matching = [at for at in offsets.members() if wanted.contains(values[at // 8])]
    assert (kept and (kept.lo, kept.hi)) == ((matching[0], matching[-1]) if matching else None)
    assert all(kept.contains(at) for at in matching)
