"""The paths and node ids on the command line.

pytest matches a node id against a file's items before it has found the other files, but those
items exist only once all files are analyzed. So pytest gets the bare paths of C files, and the
rest of their node ids is matched here.
"""

import os
from pathlib import Path
from typing import Final

from pytest_absint.settings.model import C_SUFFIXES, DOS_SUFFIX, HEADER_SUFFIX

# A file with one of the last two is a unit only when it is named.
_NAMEABLE: Final = (*C_SUFFIXES, DOS_SUFFIX, HEADER_SUFFIX)


class Arguments:
    def __init__(self, arguments: list[str], working_folder: Path) -> None:
        self.for_pytest: list[str] = []
        self.paths: list[Path] = []
        self._selectors: dict[Path, list[str]] = {}
        self._named_whole: set[Path] = set()
        for argument in arguments:
            name, _, selector = argument.partition("::")
            path = Path(os.path.abspath(working_folder / name))
            is_source = path.suffix in _NAMEABLE and os.path.isfile(path)
            if not is_source:
                self.for_pytest.append(argument)
            elif path not in self._named_whole and path not in self._selectors:
                self.for_pytest.append(name)
            if os.path.exists(path):
                self.paths.append(path)
            if not selector:
                self._named_whole.add(path)
            elif is_source:
                self._selectors.setdefault(path, []).append(selector)

    def names_source(self, path: Path) -> bool:
        return path.suffix in _NAMEABLE and (path in self._named_whole or path in self._selectors)

    def selects(self, path: Path, item_name: str) -> bool:
        """`item_name` is what follows the file in a node id."""
        if path not in self._selectors or not self._named_whole.isdisjoint([path, *path.parents]):
            return True
        return any(_matches(selector, item_name) for selector in self._selectors[path])

    def unmatched(self, path: Path, item_names: list[str]) -> list[str]:
        return [
            selector
            for selector in self._selectors.get(path, [])
            if not any(_matches(selector, name) for name in item_names)
        ]


def _matches(selector: str, item_name: str) -> bool:
    return item_name == selector or item_name.startswith((f"{selector}::", f"{selector}["))
