"""Seeded property tests. `ABSINT_EXAMPLES=50` runs fifty times as many examples of each."""

import math
import os
import struct
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from analyzer.numeric.floats import exactly
from analyzer.numeric.integers import constant, grid, of_members
from analyzer.numeric.rounding import FORMATS

SCALE = float(os.environ.get("ABSINT_EXAMPLES", "1"))


def examples(count):
    return settings(
        max_examples=max(int(count * SCALE), 1),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )


def randomly(count):
    """For cases too large to draw piece by piece: the test gets a seeded `rng`."""
    # Running the analyzer raises the recursion limit, which Hypothesis warns of.
    quiet = pytest.mark.filterwarnings("ignore:The recursion limit will not be reset")
    seeded = given(rng=st.randoms(use_true_random=True))
    return lambda test: quiet(examples(count)(seeded(test)))


def some_integer(rng, bits=64):
    if rng.random() < 0.6:
        return rng.randint(-12, 12)
    size = rng.choice([n for n in (4, 7, 8, 15, 16, 31, 32, 53, 63, 64) if n <= bits])
    n = (1 << size) + rng.randint(-2, 2) if rng.random() < 0.7 else rng.getrandbits(size)
    return n * rng.choice([1, -1])


def integer_set(rng, bits=64):
    lo = some_integer(rng, bits)
    if rng.random() < 0.2:
        return constant(lo)
    step = rng.choice([1, 1, 1, 2, 3, 4, 6, 8, 256, abs(some_integer(rng, bits)) or 1])
    count = abs(some_integer(rng, bits)) or 1
    if rng.random() < 0.3:
        lo = -step * rng.randint(0, count)
    return grid(lo, lo + step * count, step, rng.random() < 0.3)


def detailed_set(rng):
    """Few members, a range with some bits known, or a plain one."""
    if rng.random() < 0.4:
        return of_members([some_integer(rng, 8) for _ in range(rng.choice([2, 3, 5, 9, 40]))])
    value = integer_set(rng, rng.choice([8, 16, 64]))
    if rng.random() < 0.3:
        return value
    member, known = rng.choice(integers_in(rng, value)), rng.getrandbits(12) & rng.getrandbits(12)
    narrowed = value.with_bits(member & known, member | ~known)
    assert narrowed.contains(member)
    return narrowed


def integers_in(rng, value, count=6):
    """Members of a set: its ends, those next to zero, and others."""
    last, step = value.count() - 1, value.step or 1
    near_zero = -value.lo // step
    indices = [0, last, near_zero - 1, near_zero, near_zero + 1]
    indices += [rng.randint(0, last) for _ in range(count)]
    members = {value.lo + step * index for index in indices if 0 <= index <= last}
    if value.detail is not None:
        ones, possible = value.bits()
        members |= {n & possible | ones for n in members}
        members |= set(value.members() if value.is_sparse() else [])
    return sorted(filter(value.contains, members))


def to_binary32(x):
    try:
        return struct.unpack("<f", struct.pack("<f", x))[0]
    except OverflowError:
        return math.copysign(math.inf, x)


def nearest(exact, bits):
    """A rational, rounded once to binary32 or binary64."""
    precision, least, most = {32: (24, -149, 128), 64: (53, -1074, 1024)}[bits]
    size = abs(Fraction(exact))
    exponent = size.numerator.bit_length() - size.denominator.bit_length()
    exponent += size >= Fraction(2) ** exponent
    unit = Fraction(2) ** max(exponent - precision, least)
    result = round(size / unit) * unit
    magnitude = math.inf if result >= 2**most else float(result)
    return -magnitude if exact < 0 else magnitude


def some_float(rng, bits, special=True):
    format = FORMATS[bits]
    kind = rng.random()
    if kind < 0.08 and special:
        return rng.choice([math.inf, -math.inf, math.nan])
    if kind < 0.35:
        normal = format.tiny / format.epsilon
        edges = [0.0, format.tiny, 3 * format.tiny, normal, format.max, format.max / 2, 1.0]
        x = rng.choice([*edges, 1 + format.epsilon, format.max * format.epsilon / 4, 2.0**31])
    elif kind < 0.75:
        x = rng.choice([rng.randint(0, 9), rng.uniform(0, 10)])
    else:
        x = math.ldexp(rng.random(), rng.randint(*{32: (-149, 127), 64: (-1074, 1023)}[bits]))
    x = float(x) * rng.choice([1, -1])
    return to_binary32(x) if bits == 32 else x


def float_set(rng, bits, special=True):
    """A set, and some of its members."""
    members = [some_float(rng, bits, special) for _ in range(rng.choice([1, 2, 2, 3, 4]))]
    value = exactly(members[0])
    for x in members:
        value = value.join(exactly(x))
    others = [some_float(rng, bits) for _ in range(4)] + [-x for x in members]
    return value, members + [x for x in others if value.contains(x)]
