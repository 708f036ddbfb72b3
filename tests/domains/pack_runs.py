"""Runs random operations on packs and on concrete states side by side.

A concrete state is a tuple with a number for each cell, or None where it is uninitialized.
"""

import math
from fractions import Fraction
from itertools import combinations, product

from hypothesis import strategies as st

from analyzer.domains.interface import Assignment, interval_bounds
from analyzer.domains.product import Product
from analyzer.ir.types import FloatType, IntType, PointerType
from analyzer.memory.cells import bounded, cell_value
from analyzer.memory.objects import LOCAL, STATIC, MemoryObject
from analyzer.memory.pointers import pointer_to
from analyzer.memory.raw import UNINITIALIZED, Indeterminate
from analyzer.memory.state import Space, empty_state
from analyzer.memory.widening import Strategy, Widening
from analyzer.numeric.floats import between
from analyzer.numeric.integers import constant, interval
from analyzer.numeric.linear import of_range
from analyzer.request import Request

LONG = IntType("long", 8, 8, 64, True)
DOUBLE = FloatType("double", 8, 8, 64)
POINTER = PointerType("int *", 8, 8, IntType("int", 4, 4, 32, True), False)
LIMIT = 1 << 40  # a state whose result is larger has overflowed, and ends
MOST_STATES = 24
MOST_ROUNDS = 400


class Bench:
    def __init__(self, types):
        self.space = Space(False)
        self.product = Product(self.space, Request("/", ()))
        self.array = MemoryObject(self.space, "array", STATIC, LONG, 8)
        self.cells = [self.new_cell(f"v{index}", type) for index, type in enumerate(types)]

    def new_cell(self, name, type, kind=LOCAL):
        owner = MemoryObject(self.space, name, kind, type, type.size)
        owner.default = UNINITIALIZED
        return owner.cell(self.space, 0, type.size * 8, type)

    def value(self, cell, lo, hi):
        if cell.type is DOUBLE:
            return between(float(lo), float(hi))
        numbers = interval(math.ceil(lo), math.floor(hi))
        return pointer_to(self.array, numbers.scaled(4)) if cell.type is POINTER else numbers

    def state(self, *ranges):
        state = empty_state(self.space)
        for cell, bounds in zip(self.cells, ranges, strict=False):
            self.product.write(state, cell, self.value(cell, *bounds))
        return state

    def form(self, terms, number=0):
        form = of_range(float(number), float(number))
        for index, weight in terms.items():
            lo, hi = weight if isinstance(weight, tuple) else (weight, weight)
            form = form.add(self.cells[index].form.scaled(float(lo), float(hi)))
        return form

    def bounds(self, state, terms):
        return self.product.packed_bounds(state, self.form(terms))

    def start(self, points):
        state = None
        for point in points:
            single = self.state(*[(number, number) for number in point])
            state = single if state is None else self.joined(state, single)
        self.check(state, points)
        return state, points

    def joined(self, a, b):
        if a is None or b is None:
            return b if a is None else a
        self.product.join(a, b)
        assert not self.product.join(a.fork(), a)
        return a

    def run(self, operations, state, points):
        for name, *arguments in operations:
            if state is None:
                break
            state, points = getattr(self, name)(state, points, *arguments)
            points = list(dict.fromkeys(points))
            points = points[:: len(points) // MOST_STATES + 1]
            self.check(state, points)
        return state, points

    def _readable(self, state, terms):
        return {
            index: weight
            for index, weight in terms.items()
            if not isinstance(cell_value(state, self.cells[index]), Indeterminate)
        }

    def assign(self, state, points, target, terms, number):
        cell, terms = self.cells[target], self._readable(state, terms)
        form, results = self.form(terms, number), []
        source = None
        if number == 0 and list(terms.values()) == [1]:
            source = self.cells[next(iter(terms))]
            source = source if source.type is cell.type else None
        whole = all(
            isinstance(w, int) and self.cells[i].type is not DOUBLE for i, w in terms.items()
        )
        if cell.type is DOUBLE:
            error = 0.0 if source else 2.0**-10  # of rounding anything below LIMIT
            form = form.shifted(-error, error)
        elif not whole or not isinstance(number, int):
            form = form.shifted(-1.0, 0.0)
        for point in points:
            for exact in evaluate(terms, number, point):
                result = float(exact) if cell.type is DOUBLE else math.floor(exact)
                if abs(result) <= LIMIT:
                    results.append((*point[:target], result, *point[target + 1 :]))
        value = bounded(self.value(cell, -LIMIT, LIMIT), *interval_bounds(state, form), cell.scale)
        if value is None:
            return None, results
        self.product.assign(state, Assignment(cell, value, form, source))
        return state, results

    def write(self, state, points, target, lo, width):
        self.product.write(
            state, self.cells[target], self.value(self.cells[target], lo, lo + width)
        )
        numbers = (lo, lo + width // 2, lo + width)
        return state, [(*p[:target], n, *p[target + 1 :]) for p in points for n in numbers]

    def clear(self, state, points, target):
        owner = self.cells[target].owner
        self.product.forget(state, owner, 0, owner.bits)
        state.set(owner.key, None)
        return state, [(*point[:target], None, *point[target + 1 :]) for point in points]

    def guard(self, state, points, terms, number):
        terms = self._readable(state, terms)
        alive = self.product.guard(state, self.form(terms, number), False)
        return state if alive else None, [p for p in points if min(evaluate(terms, number, p)) <= 0]

    def differ(self, state, points, target, number):
        cell = self.cells[target]
        if cell.type is not LONG or not self._readable(state, {target: 1}):
            return state, points
        rest = cell_value(state, cell).without(number)
        alive = rest is not None and self.product.narrow(state, cell, rest)
        alive = alive and self.product.exclude(state, cell, number)
        return state if alive else None, [point for point in points if point[target] != number]

    def equal(self, state, points, target, number):
        cell = self.cells[target]
        if cell.type is not LONG or not self._readable(state, {target: 1}):
            return state, points
        alive = self.product.narrow(state, cell, constant(number))
        return state if alive else None, [point for point in points if point[target] == number]

    def choose(self, state, points, first, second):
        a, these = self.run(first, state.fork(), points)
        b, those = self.run(second, state, points)
        return self.joined(a, b), these + those

    def repeat(self, state, points, body):
        widening = Widening(Strategy(2, 2.0, [], 0.0, 1), set())
        while True:
            back, _ = self.run(body, state.fork(), [])
            if back is None or not self.product.join(state, back, widening):
                break
            widening.next_round()
            assert widening.round < MOST_ROUNDS, "widening does not end"
        seen = list(points)
        for _ in range(4):
            _, points = self.run(body, state.fork(), points)
            self.check(state, points)
            seen += points
        return state, seen

    def check(self, state, points):
        """Each point is in the state, and stays there when the state is narrowed to it."""
        if not points:
            return
        assert state is not None
        pairs = combinations(self._readable(state, dict.fromkeys(range(len(self.cells)), 1)), 2)
        for (x, y), weight in product(pairs, (1, -1)):
            lo, hi = self.bounds(state, {x: 1, y: weight})
            for point in points:
                assert lo <= Fraction(point[x]) + weight * Fraction(point[y]) <= hi
        for point in points:
            narrowed = state.fork()
            for cell, number in zip(self.cells, point, strict=True):
                if number is None:
                    assert isinstance(cell_value(state, cell), Indeterminate)
                else:
                    assert self.product.narrow(narrowed, cell, self.value(cell, number, number))


def evaluate(terms, number, point):
    """With the lowest weights and with the highest."""
    return [
        Fraction(number)
        + sum(
            Fraction(weight[end] if isinstance(weight, tuple) else weight) * Fraction(point[index])
            for index, weight in terms.items()
        )
        for end in (0, 1)
    ]


def points(count):
    return st.lists(st.tuples(*[st.integers(-3, 5)] * count), min_size=1, max_size=4)


def straight_code(count):
    cell, small = st.integers(0, count - 1), st.integers(-3, 3)
    weight = st.sampled_from([1, 1, 1, -1, -1, 2, -4, 0.5, 0.1, (1, 2), (-0.5, 1)])
    terms = st.dictionaries(cell, weight, min_size=1, max_size=3)
    number = st.one_of(small, st.sampled_from([0.1, -2.5, 1000]))
    return st.one_of(
        st.tuples(st.just("assign"), cell, terms, number),
        st.tuples(st.just("assign"), cell, cell.map(lambda index: {index: 1}), st.just(0)),
        cell.flatmap(lambda i: st.tuples(st.just("assign"), st.just(i), st.just({i: 1}), small)),
        st.tuples(st.just("guard"), terms, number),
        st.tuples(st.just("write"), cell, small, st.sampled_from([0, 0, 1, 7])),
        st.tuples(st.sampled_from(["equal", "differ"]), cell, st.integers(0, 2)),
        st.tuples(st.just("clear"), cell),
    )


def branching_code(count):
    arm = st.lists(straight_code(count), max_size=3)
    step = st.one_of(straight_code(count), st.tuples(st.just("choose"), arm, arm))
    return st.lists(step, min_size=1, max_size=6)
