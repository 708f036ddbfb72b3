"""Each operation on sets of integers holds the results of the concrete one."""

import operator

import pytest
from sampling import detailed_set, integer_set, integers_in, randomly, some_integer

from analyzer.memory.widening import Strategy, Widening
from analyzer.numeric.bitwise import bitwise, invert, operand_for, without_lowest_bit
from analyzer.numeric.integers import IntValue, grid, interval, of_members
from analyzer.numeric.known_bits import greatest_match, least_match


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


BINARY = {
    "+": (IntValue.add, operator.add),
    "-": (IntValue.subtract, operator.sub),
    "*": (IntValue.multiply, operator.mul),
    "/": (IntValue.divide, quotient),
    "%": (IntValue.remainder, lambda a, b: a - quotient(a, b) * b),
    "&": (lambda a, b: bitwise("&", a, b), operator.and_),
    "|": (lambda a, b: bitwise("|", a, b), operator.or_),
    "^": (lambda a, b: bitwise("^", a, b), operator.xor),
}
UNARY = [
    (IntValue.negate, operator.neg),
    (IntValue.magnitude, abs),
    (IntValue.square, lambda a: a * a),
    (invert, operator.invert),
]


def assert_holds(value, members):
    members = list(members)
    if value is None:
        assert not members
        return
    assert (value.step == 0) == (value.lo == value.hi) and value.lo <= value.hi
    assert value.step == 0 or (value.hi - value.lo) % value.step == 0
    assert not value.hole or (value.lo < 0 < value.hi and value.lo % value.step == 0)
    assert [n for n in members if not value.contains(n)] == []


def pairs(rng):
    for _ in range(25):
        a, b = (rng.choice([integer_set, detailed_set])(rng) for _ in range(2))
        xs, ys = integers_in(rng, a), integers_in(rng, b)
        if xs and ys:
            yield a, b, xs, ys


@pytest.mark.parametrize("name", BINARY)
@randomly(40)
def test_binary_operations(name, rng):
    abstract, concrete = BINARY[name]
    for a, b, xs, ys in pairs(rng):
        ys = [y for y in ys if y or name not in "/%"]
        if ys:
            assert_holds(abstract(a, b), (concrete(x, y) for x in xs for y in ys))


@randomly(40)
def test_unary_operations_shifts_and_wrapping(rng):
    for a, _, xs, _ in pairs(rng):
        for abstract, concrete in UNARY:
            assert_holds(abstract(a), map(concrete, xs))
        if a.lo >= 0 < a.hi:
            assert_holds(without_lowest_bit(a), (x & x - 1 for x in xs))
        first = rng.randint(0, 40)
        count = interval(first, first + rng.choice([0, 0, 1, 20]))
        assert_holds(a.shift_left(count), (x << n for x in xs for n in count.members()))
        assert_holds(a.shift_right(count), (x >> n for x in xs for n in count.members()))
        size = 1 << rng.choice([1, 3, 8, 16, 32, 64])
        lo = rng.choice([0, -size // 2])
        wrapped = a.wrap(lo, lo + size - 1)
        assert_holds(wrapped, ((x - lo) % size + lo for x in xs))
        assert lo <= wrapped.lo and wrapped.hi < lo + size


@randomly(60)
def test_lattice_operations(rng):
    for a, b, xs, ys in pairs(rng):
        assert_holds(a.join(b), xs + ys)
        assert (a.join(b) is a) == a.includes(b)
        assert a.join(b).includes(a) and a.join(b).includes(b)
        assert not a.includes(b) or all(map(a.contains, ys))
        assert_holds(a.meet(b), (n for n in xs + ys if a.contains(n) and b.contains(n)))
        lo, hi, gone = some_integer(rng), some_integer(rng), rng.choice([0, *xs])
        assert_holds(a.within(lo, hi), (x for x in xs if lo <= x <= hi))
        assert_holds(a.without(gone), (x for x in xs if x != gone))


def test_inclusion_is_exact_on_all_small_sets():
    sets = [
        grid(lo, lo + step * count, step, hole)
        for lo in range(-4, 3)
        for step in (1, 2, 3)
        for count in range(4)
        for hole in ([False, True] if count else [False])
    ]
    for a in sets:
        for b in sets:
            mine, theirs = set(a.members()), set(b.members())
            assert not a.includes(b) or theirs <= mine
            assert a.includes(b) or not theirs <= mine or b.hole
            assert_holds(a.meet(b), mine & theirs)


@pytest.mark.parametrize("name", "&|^")
@randomly(40)
def test_a_result_narrows_an_operand_to_all_that_can_give_it(name, rng):
    concrete = BINARY[name][1]
    for a, b, xs, ys in pairs(rng):
        some = [concrete(rng.choice(xs), rng.choice(ys)) for _ in range(rng.randint(1, 3))]
        result = rng.choice([of_members(some), interval(min(some), max(some))])
        kept = [x for x in xs if any(result.contains(concrete(x, y)) for y in ys)]
        assert_holds(operand_for(name, a, b, result), kept)


def test_the_nearest_numbers_with_given_bits_are_exact():
    for possible in range(16):
        for ones in [n for n in range(16) if not n & ~possible]:
            matches = [n for n in range(16) if n & ones == ones and not n & ~possible]
            for n in range(20):
                above, below = [m for m in matches if m >= n], [m for m in matches if m <= n]
                assert least_match(n, ones, possible) == min(above, default=None)
                assert greatest_match(n, ones, possible) == max(below, default=None)


def test_few_values_stay_exact_and_many_keep_their_bits():
    codes = of_members([0x10, 0x54]).join(of_members([0x11]))
    assert bitwise("&", codes, of_members([0x3F])).members() == [0x10, 0x11, 0x14]
    word = bitwise("|", bitwise("&", interval(0, 1 << 20), of_members([0xF0F0])), of_members([1]))
    assert word.bits() == (1, 0xF0F1)
    assert interval(0, 3).join(interval(4, 9)).detail is None


@randomly(20)
def test_widening_ends_however_the_members_and_bits_grow(rng):
    widening, value = Widening(Strategy(2, 2.0, [], 0.0, 2), set()), of_members([0, 5])
    for _ in range(2000):
        more = value.join(of_members([rng.choice([value.hi + 3, 1 << rng.randrange(31)]) % 2**31]))
        wider = widening.integers(value, more, 32)
        assert wider.includes(more)
        if wider is not value:
            widening.next_round()
        value = wider
    assert widening.round < 40
