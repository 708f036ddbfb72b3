"""The names that `[precision] domains` accepts. One may switch several domains."""

from typing import Final

DOMAINS: Final = ("clock", "octagon", "ellipsoid", "decision-tree", "linearization", "partitioning")
# What `[precision] without` accepts, each with the name above that it is part of. A new domain goes
# here, so that a list of `domains` that was complete stays so.
PARTS: Final = {
    "polyhedra": "octagon",
    "value-sets": "decision-tree",
    "products": "linearization",
    "window-sums": "linearization",
    "variants": "decision-tree",
    "terminators": "octagon",
}
