"""The domains that `[precision] domains` can name. Each sees an assignment in this order."""

from collections.abc import Callable
from typing import Final

from analyzer.domains.clock import Clock
from analyzer.domains.ellipsoid.domain import Ellipsoids
from analyzer.domains.interface import Domain, Relations
from analyzer.domains.slopes import Slopes

REGISTRY: Final[dict[str, Callable[[Relations], Domain]]] = {
    "clock": Clock,
    "ellipsoid": Ellipsoids,
    "octagon": Slopes,  # octagons themselves are only packs
}
