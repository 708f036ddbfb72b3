"""Every domain. Those that see assignments see them in this order."""

from typing import Final

from analyzer.domains.characters import Characters
from analyzer.domains.clock import Clock
from analyzer.domains.decision.pack import DECISION_TREE
from analyzer.domains.ellipsoid.domain import Ellipsoids
from analyzer.domains.interface import DomainSpec
from analyzer.domains.octagon import OCTAGON, Octagon
from analyzer.domains.pieces import Pieces
from analyzer.domains.places import Places
from analyzer.domains.polyhedron import POLYHEDRON, LinearPack
from analyzer.domains.products import PRODUCTS, Products
from analyzer.domains.slopes import Slopes
from analyzer.domains.strings import STRING, Lengths
from analyzer.domains.symbolic import Symbolic
from analyzer.domains.totals import TOTALS, Totals
from analyzer.domains.variants.domain import Variants
from analyzer.domains.variants.table import VARIANTS

REGISTRY: Final = (
    DomainSpec("clock", "clock", Clock),
    DomainSpec("ellipsoid", "ellipsoid", Ellipsoids, keeps_note=True),
    DomainSpec(OCTAGON, "octagon", make_pack=Octagon),
    DomainSpec(POLYHEDRON, "polyhedra", make_pack=LinearPack, costly=True),
    DomainSpec("slope", "octagon", Slopes),
    DomainSpec(DECISION_TREE, "decision-tree"),  # its packs have selectors, which are chosen apart
    DomainSpec(STRING, None, Lengths),
    DomainSpec(VARIANTS, "variants", Variants, keeps_note=True),
    DomainSpec(PRODUCTS, "products", Products),
    DomainSpec(TOTALS, "window-sums", Totals, keeps_note=True),
    DomainSpec("pieces", None, Pieces, keeps_note=True),
    DomainSpec("characters", None, Characters, keeps_note=True),
    DomainSpec("places", None, Places, keeps_note=True),
    DomainSpec("symbolic", "linearization", Symbolic, keeps_note=True),
)
