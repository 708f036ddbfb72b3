"""The names that `[precision] domains` accepts. One may switch several domains."""

from typing import Final

DOMAINS: Final = ("clock", "octagon", "ellipsoid", "decision-tree", "linearization", "partitioning")
