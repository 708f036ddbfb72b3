"""Products of two parameters that a contract names, as in `count(rows * columns)`.

No linear form can say that `r * columns + c` is below that. So the product has a cell of its own,
and `r * columns` is shown to the domains as at most `area - columns` where `r < rows`.
"""

from typing import final

from analyzer.domains.product import Product
from analyzer.memory.objects import Cell
from analyzer.memory.state import State
from analyzer.numeric.integers import IntValue
from analyzer.numeric.linear import LinearForm
from analyzer.numeric.rounding import INF, add_up, int_up, mul_up


@final
class Areas:
    def __init__(self, product: Product) -> None:
        self._product = product
        # Each is the product of two cells that are never assigned, while it has a value.
        self.factors: dict[Cell, tuple[Cell, Cell]] = {}

    def form_of(
        self, state: State, x: LinearForm, y: LinearForm, height: IntValue
    ) -> LinearForm | None:
        """Of `x * y`, where `y` lies in `height`."""
        product = self._product
        for area, (a, b) in self.factors.items():
            if height.lo < 0 or state.get(area.owner.key) is None:
                continue
            for rows, columns in ((a, b), (b, a)):
                if product.bounds(state, y.subtract(columns.form)) != (0.0, 0.0):
                    continue
                lo, hi = product.bounds(state, x.subtract(rows.form))
                if hi <= 0.0 and lo > -INF:
                    # x * y is area + (x - rows) * y
                    spare = -1.0 if hi <= -1.0 else 0.0
                    slack = mul_up(add_up(spare, -lo), int_up(height.hi))
                    return area.form.add(y.scaled(spare, spare)).shifted(-slack, 0.0)
        return None
