"""Short patterns for `sources` and `exclude`, under which a new file is still checked."""

import glob
from collections.abc import Collection
from pathlib import Path

from pytest_absint.files import relative_path


def source_patterns(sources: Collection[Path], root: Path, unbuilt: Collection[Path]) -> list[str]:
    """The `unbuilt` files are excluded, which thins a pattern out."""
    patterns = []
    for folder in sorted({source.parent for source in sources}):
        here = sorted(source for source in sources if source.parent == folder)
        if set(folder.glob("*.c")) <= {*here, *unbuilt}:
            patterns.append(f"{_pattern(folder, root)}/*.c".removeprefix("./"))
        else:
            patterns += [_pattern(source, root) for source in here]
    return patterns


def covering(unwanted: Collection[Path], used: Collection[Path], root: Path) -> list[str]:
    """For each unwanted file, the outermost folder with nothing that is used, or else itself."""
    kept = {root, *root.parents, *(folder for file in used for folder in file.parents)}
    outermost = {next(p for p in [*reversed(f.parents), f] if p not in kept) for f in unwanted}
    return [pattern_of(path, root) for path in sorted(outermost)]


def pattern_of(path: Path, root: Path) -> str:
    return _pattern(path, root) + "/*" * path.is_dir()


def _pattern(path: Path, root: Path) -> str:
    return glob.escape(relative_path(path, root))
