"""Where programs come from. A source makes a program from a random generator."""

import random
import shutil
from dataclasses import replace
from functools import partial

from ..caps import CAN_BE_LOWERED, random_caps
from . import csmith, mutants, themes
from .precision import random_precision

SOURCES = {
    "csmith-safe": partial(csmith.generate, safe_math=True),
    "csmith-unsafe": partial(csmith.generate, safe_math=False),
    "family-mutants": mutants.of_family,
    "case-mutants": mutants.of_case,
    "mixtures": themes.mixture,
    **{name: partial(themes.generate, theme) for name, theme in themes.THEMES.items()},
}


def schedule():
    return [name for name in SOURCES if shutil.which("csmith") or not name.startswith("csmith")]


def program_for(source, seed):
    rng = random.Random(f"{source} {seed}")
    program = SOURCES[source](rng)
    precision = program.settings.get("precision", {}) | random_precision(rng)
    if source in themes.THEMES:
        precision["effort"] = max(precision["effort"], themes.THEMES[source].effort)
    caps = random_caps(rng) if CAN_BE_LOWERED else ()
    return replace(program, settings=program.settings | {"precision": precision}, caps=caps)
