"""Norms `sqrt(s' P s)` in which a stable linear map shrinks every vector.

`P` is found with ordinary floats, since any choice is sound. What is claimed of it is then proven
with exact fractions or with outward rounding.
"""

import math
from fractions import Fraction
from typing import Final, final

from analyzer.limits import CACHED_GAINS, NORM_SQUARINGS
from analyzer.numeric.rounding import INF, add_up, mul_up, next_up, product_up, sqrt_up

Matrix = list[list[float]]
_Exact = list[list[Fraction]]

_ROUNDNESS: Final = 1e-3  # the weight of rounding errors, in all directions, beside the input


@final
class Norm:
    def __init__(self, matrix: Matrix, exact: _Exact, inverse: _Exact) -> None:
        self.matrix = matrix
        self._exact = exact
        self.inverse = [[float(x) for x in row] for row in inverse]
        self._inverse_lo = [[-next_up(-x) for x in row] for row in self.inverse]
        self._inverse_hi = [[next_up(x) for x in row] for row in self.inverse]
        size = len(matrix)
        # The norm of each unit vector, and how far each coordinate reaches in the unit ball.
        self.weights = [sqrt_up(matrix[i][i]) for i in range(size)]
        self.reaches = [sqrt_up(self._inverse_hi[i][i]) for i in range(size)]
        self._gains: dict[tuple[float, ...], float] = {}

    def length(self, vector: list[float]) -> float:
        return _root_of_form(self.matrix, self.matrix, vector)

    def reach(self, coefficients: list[float]) -> float:
        """The largest value of a linear function on the unit ball."""
        return _root_of_form(self._inverse_lo, self._inverse_hi, coefficients)

    def gain(self, step: Matrix) -> float:
        """How much `step` can lengthen a vector, at most."""
        key = tuple([x for row in step for x in row])
        gain = self._gains.get(key)
        if gain is None:
            if len(self._gains) >= CACHED_GAINS:
                self._gains.clear()
            gain = self._gains[key] = self._prove_gain(step)
        return gain

    def _prove_gain(self, step: Matrix) -> float:
        if not _is_moderate(step):
            return INF
        moved = _multiply(_transpose(step), _multiply(self.matrix, step))
        estimate = math.sqrt(spectral_radius(_multiply(self.inverse, moved)))
        if not estimate < 1e100:
            return INF
        size = range(len(step))
        m = [[Fraction(x) for x in row] for row in step]
        pm = [[_dot(self._exact[i], [m[k][j] for k in size]) for j in size] for i in size]
        mpm = [
            [_dot([m[k][i] for k in size], [pm[k][j] for k in size]) for j in size] for i in size
        ]
        for margin in (1e-8, 1e-6, 1e-4, 1e-2, 1.0):
            gain = estimate + margin
            square = Fraction(gain) ** 2
            slack = [[square * self._exact[i][j] - mpm[i][j] for j in size] for i in size]
            if _invert_positive(slack) is not None:
                return gain
        return INF


def _dot(a: list[Fraction], b: list[Fraction]) -> Fraction:
    total = a[0] * b[0]
    for index in range(1, len(a)):
        total += a[index] * b[index]
    return total


def _root_of_form(lo: Matrix, hi: Matrix, vector: list[float]) -> float:
    total = 0.0
    for i, x in enumerate(vector):
        if not abs(x) < 1e150:
            return INF
        for j, y in enumerate(vector):
            total = add_up(total, product_up(-mul_up(-x, y), mul_up(x, y), lo[i][j], hi[i][j]))
    return sqrt_up(max(total, 0.0))


def _invert_positive(matrix: _Exact) -> _Exact | None:
    """The inverse of a symmetric matrix; None unless it is positive definite."""
    size = len(matrix)
    rows = [row + [Fraction(int(i == j)) for j in range(size)] for i, row in enumerate(matrix)]
    for i in range(size):
        pivot = rows[i][i]
        if pivot <= 0:
            return None
        rows[i] = [x / pivot for x in rows[i]]
        for j in range(size):
            factor = rows[j][i]
            if j != i and factor:
                rows[j] = [x - factor * rows[i][k] for k, x in enumerate(rows[j])]
    return [row[size:] for row in rows]


def _is_moderate(matrix: Matrix) -> bool:
    return all(abs(x) < 1e60 for row in matrix for x in row)


def _transpose(a: Matrix) -> Matrix:
    return [[row[j] for row in a] for j in range(len(a))]


def _multiply(a: Matrix, b: Matrix) -> Matrix:
    result: Matrix = []
    for row in a:
        product: list[float] = []
        for j in range(len(b)):
            total = 0.0
            for k, x in enumerate(row):
                total += x * b[k][j]
            product.append(total)
        result.append(product)
    return result


def _scaled(a: Matrix, factor: float) -> Matrix:
    return [[x * factor for x in row] for row in a]


def spectral_radius(matrix: Matrix) -> float:
    """An estimate."""
    if not _is_moderate(matrix):
        return INF
    if len(matrix) == 2:
        half = (matrix[0][0] + matrix[1][1]) / 2.0
        determinant = matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]
        spread = half * half - determinant
        return math.sqrt(determinant) if spread < 0.0 else abs(half) + math.sqrt(spread)
    logarithm = 0.0
    for squaring in range(NORM_SQUARINGS):
        size = max(abs(x) for row in matrix for x in row)
        if size < 1e-200:
            return 0.0
        logarithm += math.log(size) / float(1 << squaring)
        matrix = _scaled(matrix, 1.0 / size)
        matrix = _multiply(matrix, matrix)
    return math.exp(logarithm)


def _norm_of(matrix: Matrix) -> Norm | None:
    if not _is_moderate(matrix):
        return None
    size = range(len(matrix))
    symmetric = [[matrix[min(i, j)][max(i, j)] for j in size] for i in size]
    exact = [[Fraction(x) for x in row] for row in symmetric]
    inverse = _invert_positive(exact)
    if inverse is None or any(abs(x) > 10**60 for row in inverse for x in row):
        return None
    return Norm(symmetric, exact, inverse)


def _lyapunov(step: Matrix, rate: float, start: Matrix) -> Matrix:
    """The sum of `(A^k)' start A^k` for `A = step / rate`, by doubling."""
    size = range(len(step))
    power = _scaled(step, 1.0 / rate)
    total = start
    for _ in range(NORM_SQUARINGS):
        if not _is_moderate(power) or all(abs(x) < 1e-9 for row in power for x in row):
            break
        more = _multiply(_transpose(power), _multiply(total, power))
        total = [[total[i][j] + more[i][j] for j in size] for i in size]
        power = _multiply(power, power)
    return total


def _candidates(step: Matrix, push: list[float]) -> list[Norm]:
    radius = spectral_radius(step)
    if not radius < 1.0:
        return []
    matrices: list[Matrix] = []
    rates = [radius + (1.0 - radius) * share for share in (0.1, 0.4)]
    if len(step) == 2:
        skew = (step[0][0] - step[1][1]) / 2.0
        imaginary = -step[0][1] * step[1][0] - skew * skew
        if imaginary > 0.0:
            # The paper's form, which the step multiplies by its determinant.
            paper = [[step[1][0], -skew], [-skew, -step[0][1]]]
            matrices.append(_scaled(paper, math.copysign(1.0, step[1][0])))
            if math.sqrt(imaginary) > (1.0 - radius) / 2.0:
                rates = []
    size = range(len(step))
    for rate in rates:
        matrices.append(_lyapunov(step, rate, [[float(i == j) for j in size] for i in size]))
        if any(x != 0.0 for x in push):
            # The inverse of this one has the shape of the states that the input reaches.
            start = [[push[i] * push[j] + _ROUNDNESS * float(i == j) for j in size] for i in size]
            reached = _norm_of(_lyapunov(_transpose(step), rate, start))
            if reached is not None:
                matrices.append(reached.inverse)
    return [norm for norm in [_norm_of(matrix) for matrix in matrices] if norm is not None]


def _tightest(candidates: list[Norm], steps: list[Matrix], push: list[float]) -> Norm | None:
    best: Norm | None = None
    least = INF
    for norm in candidates:
        gain = max([norm.gain(step) for step in steps])
        if gain < 1.0:
            length = norm.length(push) + _ROUNDNESS * math.fsum(norm.weights)
            size = math.fsum(norm.reaches) * length / (1.0 - gain)
            if size < least:
                best, least = norm, size
    return best


def contracting_norm(step: Matrix, push: list[float]) -> Norm | None:
    """A norm that gives tight bounds for a filter whose input has about the direction `push`
    (zero if unknown). None if the filter is not stable."""
    largest = max([abs(x) for x in push])
    push = [x / largest if 0.0 < largest < INF else 0.0 for x in push]
    return _tightest(_candidates(step, push), [step], push)


def common_norm(steps: list[Matrix]) -> Norm | None:
    """One that shrinks under each step, so that a filter may switch between them at any time."""
    if not all(spectral_radius(step) < 1.0 for step in steps):
        return None
    size = range(len(steps[0]))
    mean = [[math.fsum([s[i][j] for s in steps]) / len(steps) for j in size] for i in size]
    anywhere = [0.0 for _ in size]
    candidates = [norm for step in [mean, *steps] for norm in _candidates(step, anywhere)]
    return _tightest(candidates, steps, anywhere)
