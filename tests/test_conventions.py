"""The rules of docs/architecture.md that a program can check."""

import ast
import re
from pathlib import Path

import pytest

import analyzer
from analyzer.checks.violations import Reason
from analyzer.domains.registry import REGISTRY
from analyzer.explain.violations import _SENTENCES
from pytest_absint.common.domains import DOMAINS, PARTS
from pytest_absint.common.kinds import KINDS
from pytest_absint.reports import kinds as described

ROOT = Path(analyzer.__file__).parent
ENGINE = ("memory", "checks", "semantics", "iteration", "calls", "environment", "concurrency")
# These rewrite the program before the first pass.
PROGRAM_FIELDS = {"body", "volatile"}


def modules(*packages):
    return [path for package in packages for path in sorted((ROOT / package).rglob("*.py"))]


def assigned_fields(path):
    """Those of its own classes, and all that it assigns."""
    own, assigned = set(), set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ClassDef):
            own |= {each.target.id for each in node.body if isinstance(each, ast.AnnAssign)}
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            assigned.add(node.attr)
            if isinstance(node.value, ast.Name) and node.value.id == "self":
                own.add(node.attr)
    return own, assigned


@pytest.mark.parametrize("package", [*ENGINE, "entries", "refinement", "reporting"])
def test_no_module_assigns_the_fields_of_another(package):
    for path in modules(package):
        own, assigned = assigned_fields(path)
        assert assigned - own <= (PROGRAM_FIELDS if package == "environment" else set()), path


@pytest.mark.parametrize("package", ["domains", "libc", "explain"])
def test_no_package_assigns_the_fields_of_another(package):
    fields = [assigned_fields(path) for path in modules(package)]
    own, assigned = (set().union(*each) for each in zip(*fields, strict=True))
    assert assigned <= own


def test_objects_are_written_through_the_product():
    direct = re.compile(r"state\.set\((owner|holder|block)\.key")
    writers = {path.name for path in ROOT.rglob("*.py") if direct.search(path.read_text())}
    # A summary's exit is a table of values, which is never run on.
    assert writers == {"cells.py", "product.py", "summaries.py"}


def test_every_reason_has_a_sentence():
    assert set(_SENTENCES) == set(Reason)


def test_every_kind_is_described():
    assert set(KINDS) <= set(described.KINDS)


def test_every_switch_of_a_domain_is_a_setting():
    assert {spec.switch for spec in REGISTRY} - {None} <= {*DOMAINS, *PARTS}
