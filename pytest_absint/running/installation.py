"""Facts about the installed analyzer, found without importing it."""

import hashlib
import importlib.metadata
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Final

HOME: Final = Path(__file__).parents[2]  # holds both `pytest_absint` and `analyzer`
_LIBRARIES: Final = ("pycparser", "pcpp", "pyrsistent", "z3-solver")


def is_compiled() -> bool:
    return (HOME / "analyzer" / f"native__mypyc{EXTENSION_SUFFIXES[0]}").exists()


def version_of(distribution: str) -> str:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "(unknown version)"


def code_digest() -> str:
    """Changes with the analyzer's sources and headers, and with what it runs on."""
    runtime = (sys.version_info[:2], is_compiled(), [version_of(name) for name in _LIBRARIES])
    digest = hashlib.sha256(repr(runtime).encode())
    for package in (HOME / "analyzer", HOME / "pytest_absint" / "common"):
        for path in sorted([*package.rglob("*.py"), *package.rglob("*.h")]):
            digest.update(f"\0{path.relative_to(HOME)}\0".encode() + path.read_bytes())
    return digest.hexdigest()
