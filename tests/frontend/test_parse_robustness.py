"""Any input ends in a tree or a located error."""

import os
import random
import re
import sys
from pathlib import Path

import pytest
from c_units import parse_text, refusal, unit, walk

from analyzer.errors import AnalysisError
from analyzer.frontend.parser import parse
from analyzer.limits import MAX_SYNTAX_DEPTH

SEED = Path(__file__).with_name("dialects.c").read_text()
ROUNDS = int(os.environ.get("ABSINT_MUTATION_ROUNDS", "1"))
NOISE = [
    *"\"'\\#\n\0é",
    "/*",
    "//",
    "##",
    "[[",
    "\\U00110000",
    "\\ud800",
    "_Pragma",
    "1e",
    "\udcff",
]


def mutated(text, generator):
    parts = re.findall(r"\w+|\s+|.", text)
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(parts) + 1)
        inserted = generator.choice([[], [generator.choice(NOISE)], [generator.choice(parts)]])
        parts[at : at + generator.choice([0, 1, 1, 1, 5])] = inserted
    return "".join(parts[: generator.choice([None] * 9 + [at])])


def outcome(read, text):
    try:
        parsed = read(text)
    except AnalysisError as error:
        assert error.line >= 1 or re.search(r"# *0", text), text  # that renumbers from 0
        return "error"
    for node in list(walk(parsed.ast))[::7]:
        assert parsed.source.locate(parsed.span(node)).column >= 1, text
    return "tree"


def test_mutated_preprocessed_text(tmp_path):
    generator = random.Random(1)
    text = unit(tmp_path, SEED).text
    outcomes = {outcome(parse_text, mutated(text, generator)) for _ in range(1000 * ROUNDS)}
    assert outcomes == {"tree", "error"}


@pytest.mark.parametrize("compiler", ["gcc", "pcpp"])
def test_mutated_source(tmp_path, compiler):
    def read(text):
        return parse(unit(tmp_path, text.encode("utf-8", "surrogateescape"), compiler=compiler))

    generator = random.Random(2)
    outcomes = {outcome(read, mutated(SEED, generator)) for _ in range(60 * ROUNDS)}
    assert outcomes == {"tree", "error"}


@pytest.fixture
def deep_recursion():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(200_000)
    yield
    sys.setrecursionlimit(limit)


def test_generated_code_is_within_the_limits(deep_recursion):
    chain = " else ".join(f"if (x == {n}) y = {n};\n" for n in range(5000))
    text = f"void f(int x) {{ {chain} }} int table[] = {{ {'1, ' * 100_000} }};"
    function, table = parse_text(text).ast.ext
    assert function.body.block_items[0].iffalse.cond.right.value == "1"
    assert len(table.init.exprs) == 100_000


@pytest.mark.parametrize(
    ("start", "step"),
    [
        ("int a = ", "("),
        ("int a = ", "1 + "),
        ("int a = b", "[0]"),
        ("int a = ", "{"),
        ("int a = ", "b ? c : "),
        ("int ", "*"),
        ("", "struct {"),
        ("void f() {", "if (a); else "),
        ("", "void f() {"),
    ],
)
def test_nesting_past_the_limit_is_refused(deep_recursion, start, step):
    error = refusal(parse_text, start + step * (MAX_SYNTAX_DEPTH + 1) + "1")
    assert f"limit of {MAX_SYNTAX_DEPTH:,} levels" in error.message


def test_a_small_stack_gives_an_error_too():
    assert "nested" in refusal(parse_text, "int a = " + "(" * 5000).message
