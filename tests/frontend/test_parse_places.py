"""Spans lead to columns in the user's file, through macros."""

import pytest
from c_units import PREPROCESSORS, divisions, unit

from analyzer.frontend.lexical.written import canonical_text
from analyzer.frontend.parser import parse

PRELUDE = """\
#include <assert.h>
#include <stdint.h>
#define N (1 + 2)
#define EMPTY
#define DIV(a, b) ((a) / (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ID(x) x
#define CALL g
#define s (t.s)
#define BEGIN if (a) {
#define END }
#define M 13
#define PLUS(a, b) ((a) + (b))
#define SHARE(a, b) (((a) / (1 << (b))) + 1)
#define RATIO(n) int ratio_##n = a / b;
#define STEP(v) v++; v = v / 2
#define RESET(v) v = 0; v--; v++
void f(void) {
"""
# The `@` stands before where the division is to be reported.
CASES = {
    "x  =  a/* c */@/b;": "a / b",
    "x = N + (a + b) @/ N + N;": "(a + b) / N",
    "x = EMPTY a EMPTY @/ b EMPTY;": "a EMPTY / b",
    "x = UINT32_MAX @/ b;": "UINT32_MAX / b",
    "x = 1 + @DIV(a, b + 1);": "DIV(a, b + 1)",
    "x = MAX(a, a @/ b);": "a / b",
    "x = MAX(1, MAX(N @/ b, 2));": "N / b",
    "assert(a @/ N > 0);": "a / N",
    "x = ID(ID(a @/ b));": "a / b",
    "x = CALL(a @/ b);": "a / b",
    "x = s @/ t.u;": "s / t.u",
    "BEGIN x = a @/ b; END": "a / b",
    "x = a\n  @/ g(b,\n  c);": "a / g(b, c)",
    "x = MAX(a,\n  b) @/ c;": "MAX(a, b) / c",
    "x = @MAX(a,\n  b / c);": "b / c",
    "@assert(a &&\n  a / b);": "a / b",
    "x = (a\n) + MAX(a,\n  b) @/ c;": "MAX(a, b) / c",
    "x = PLUS(p @/ q, M + M);": "p / q",
    "RESET(p); @STEP(q); RESET(r);": "STEP(q)",
    "x = a /* one\n two */ @/ b;": "a / b",
    "x = a +\\\nb@/\\\n c;": "b / c",
    "x = (a\n#if 0\n + (b\n#else\n @/ c\n#endif\n);": "a / c",
    'x = g("é//", é) @/ b;': 'g("é//", é) / b',
    '_Pragma("loopbound min 1") x = a @/ b;': "a / b",
}


@pytest.mark.parametrize("compiler", PREPROCESSORS)
def test_a_division_is_found_where_it_was_written(tmp_path, compiler):
    marked = PRELUDE + "\n".join(CASES) + "\n}\n"
    rows = enumerate(marked.splitlines(), 1)
    places = [(line, row.index("@") + 1) for line, row in rows if "@" in row]
    spans = divisions(parse(unit(tmp_path, marked.replace("@", ""), compiler=compiler)))
    extents = [(span.line, span.source.locate(span)) for span in spans]
    found = dict.fromkeys((line, extent.column, extent.text) for line, extent in extents)
    texts = CASES.values()
    assert list(found) == [(*place, text) for place, text in zip(places, texts, strict=True)]


def places(tmp_path, body, compiler):
    spans = divisions(parse(unit(tmp_path, f"{PRELUDE}{body}\n}}\n", compiler=compiler)))
    return [span.source.locate(span) for span in spans]


@pytest.mark.parametrize("compiler", PREPROCESSORS)
@pytest.mark.parametrize(
    ("body", "texts"),
    [
        ("x = SHARE(p / q, M / M);", ["SHARE(p / q, M / M)", "p / q", "M / M"]),
        ("x = SHARE(p, M /\n M);", ["SHARE(p, M / M)", "M / M"]),
        ("RATIO(1) RATIO(2) RATIO(3)", ["RATIO(1)", "RATIO(2)", "RATIO(3)"]),
        ("STEP(p); STEP(q);", ["STEP(p)", "STEP(q)"]),
    ],
)
def test_each_operation_among_macros_keeps_its_own_text(tmp_path, compiler, body, texts):
    assert [extent.text for extent in places(tmp_path, body, compiler)] == texts


@pytest.mark.parametrize("compiler", PREPROCESSORS)
def test_arguments_on_later_lines_keep_their_own_extents(tmp_path, compiler):
    first, second = places(tmp_path, "x = PLUS(\n  a / b,\n    c / d);", compiler)
    assert (first.column, first.start_column, second.column, second.start_column) == (5, 3, 5, 5)
    assert second.start_line == second.end_line == first.start_line + 1


def test_a_part_of_a_macro_is_called_by_its_expanded_text(tmp_path):
    body = "x = DIV(a, N); x = SHARE(a, 2); x = a / N; x = MAX(a / b, 1);"
    labels = [extent.label for extent in places(tmp_path, body, "gcc")]
    assert labels == ["DIV(a, N)", "(a) / (1 << (2))", "a / N", "a / b", "a / b"]


def test_an_extent_has_both_ends(tmp_path):
    [span] = divisions(parse(unit(tmp_path, "int x =\n  (1 + 2) /\n    three;")))
    extent = span.source.locate(span)
    assert (extent.start_line, extent.start_column) == (2, 3)
    assert (extent.end_line, extent.end_column) == (3, 10)


def test_a_renumbered_line_has_no_column_but_keeps_its_text(tmp_path):
    [span] = divisions(parse(unit(tmp_path, '#line 70 "grammar.y"\nint x = 1/2;')))
    extent = span.source.locate(span)
    assert (span.file, span.line, extent.column, extent.text) == ("grammar.y", 70, 1, "1 / 2")


def test_spacing_is_canonical():
    tokens = "if ( * p ++ - - a [ i ] . b ) f ( & x , ! y ) ;"
    assert canonical_text(tokens.split()) == "if (*p++ - -a[i].b) f(&x, !y);"
