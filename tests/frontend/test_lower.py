"""The shapes of code that the engine relies on."""

import sys

import pytest
from c_programs import build, function, listing, static

from analyzer.ir import instructions as ins
from analyzer.ir.printing import expression_text, place_text
from analyzer.ir.program import InitialTable

GLOBALS = """
int g, a[4], *p; int h(int n) { return n; } volatile int v; unsigned char c; _Bool b; float r;
struct s { int m; unsigned bits : 3; } s, *q; _Noreturn void stop(void);
"""


def body(code, **options):
    return listing(f"{GLOBALS} void f(int x, int y) {{ {code} }}", **options)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("c += 1;", "c = (unsigned char)((int)c + 1)"),
        ("b = x;", "b = (_Bool)(x != 0)"),
        ("b = (x == 0);", "b = (_Bool)(x == 0)"),
        ("x = !(r < 1);", "x = r < 1.0f == 0"),
        ("x = !(y < 1);", "x = y >= 1"),
        ("q->bits++;", "q->bits = (unsigned int:3)((int)q->bits + 1)"),
        ("x = h(y);", "x = h(y)"),
        ("x = g + h(1) + h(2);", "t1 = h(1); t2 = h(2); x = g + t1 + t2"),
        ("a[x++] = y;", "t1 = x; x = t1 + 1; a[t1] = y"),
        ("x = (g = y) + h(1);", "g = y; t1 = g; t2 = h(1); x = t1 + t2"),
        ("x = y ? 1 : g;", "if y != 0 goto L1 else L2; L1: x = 1; goto L3; L2: x = g; L3:"),
        (
            "if (x && !y) g = 1;",
            "if x != 0 goto L1 else L2; L1: if y != 0 goto L2 else L3; L3: g = 1; L2:",
        ),
        ("if ((x = h(1)) > 0) g = x;", "x = h(1); if x > 0 goto L1 else L2; L1: g = x; L2:"),
        (
            "if (x--) g = 1;",
            "if x != 0 goto L1 else L2; L1: x = x - 1; goto L3; L2: x = x - 1; goto L4; "
            "L3: g = 1; L4:",
        ),
        ("(void)x; (void)*p; x / y;", "evaluate *p; evaluate x / y"),
        ("p = &p[1]; p = &a[1]; x = *a;", "p = p + 1; p = &a[1]; x = a[0]"),
        ("stop(); x = 1;", "stop(); halt; x = 1"),
        ("__builtin_trap();", "halt"),
        ("__builtin_unreachable();", "require[assertion] 0; halt"),
        ("__absint_assume(x);", "if x != 0 goto L1 else L2; L2: halt; L1:"),
        (
            "__absint_wait_for_clock(); x = __builtin_clz(1);",
            "__absint_wait_for_clock(); x = clz(1)",
        ),
        (
            '__asm__("op" : "=r"(x), "+r"(g) : "r"(y) : "memory");',
            'asm "op" : x, g : g, y : memory',
        ),
        ("{ int t; } x = 1;", "declare t; end t; x = 1"),
        ("for (;;) { int t = 1; break; }", "L1: t = 1; end t; goto L2; end t; goto L1; L2:"),
        ("{ int t = 1; return; }", "t = 1; return; end t"),
        ("const int n = 2; char w[n];", "n = 2; declare w"),
        (
            "const int n = 0; char w[n];",
            "n = 0; t1 = n; require[out-of-bounds] t1 > 0; w = allocate t1",
        ),
        ("char w[x];", "t1 = x; require[out-of-bounds] t1 > 0; w = allocate t1"),
    ],
)
def test_shape(code, expected):
    assert body(code) == expected


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("a[v] += 1;", "t1 = v; a[t1] = a[t1] + 1"),
        ("x = v = y;", "t1 = y; v = t1; x = t1"),
        ("x = v++;", "t1 = v; v = t1 + 1; x = t1"),
        ("v; x = sizeof v;", "evaluate v; x = 4"),
        ("x = __builtin_isnan(v);", "t1 = v; x = (double)t1 != (double)t1"),
    ],
)
def test_a_volatile_is_read_as_often_as_in_the_source(code, expected):
    assert body(code) == expected


@pytest.mark.parametrize(
    "operation",
    [
        "2147483647 + 1",
        "1 / 0",
        "1 % 0",
        "1 << 31",
        "1 << 32",
        "-1 << 1",
        "1 >> -1",
        "-2147483648 % -1",
    ],
)
def test_an_undefined_operation_is_not_folded(operation):
    spelling = operation.replace("-2147483648", "(-2147483647 - 1)")
    assert body(f"x = {spelling};") == f"x = {operation}"


def test_folding():
    assert body("x = (2 + 3) * -4 / (unsigned char)259;") == "x = -6"
    assert body("r = 3e38f * 2; x = 3e9;") == "r = 3e+38f * 2.0f; x = (int)3000000000.0"
    assert body("x = 200 * 200;", target="avr") == "x = 200 * 200"
    assert body("x = 200 * 200;") == "x = 40000"


def test_dead_code_keeps_its_checks():
    assert body("if (0) x = 1 / y;") == "goto L1; x = 1 / y; L1:"
    assert body("x = 1 ? 2 : 1 / y;") == "goto L1; evaluate 1 / y; L1: x = 2"
    assert body("x = 0 && 1 / y;") == "goto L1; evaluate 1 / y; L1: x = 0"


@pytest.mark.parametrize(
    "code",
    [
        "__absint_assert_or_abort(x);",
        'if (x) ; else __assert_fail("x", "a.c", 1, __func__);',
        '(x) ? (void)0 : __assert_func("a.c", 1, __func__, "x");',
        '(void)((x) || (__assert_fail("x", "a.c", 1, __func__), 0));',
    ],
)
def test_an_assertion_is_one_check(code):
    assert body(code) == (
        "if x != 0 goto L1 else L2; L2: require[assertion] 0; halt; L1: require[assertion] 1"
    )
    instructions = function(build(f"void f(int x) {{ {code} }}"), "f").body
    fails, holds = (each for each in instructions if isinstance(each, ins.Require))
    assert fails.span is holds.span


def test_an_index_stays_in_its_row_of_a_variable_length_array():
    assert "require[out-of-bounds] y >= 0; require[out-of-bounds] y < t1" in body(
        "int w[2][x]; w[0][y] = 1;"
    )


def test_only_the_source_takes_an_address():
    program = build(GLOBALS + "void f(void) { g += a[c]; s.m++; h(sizeof &g); q = &s; }")
    assert [each.name for each in program.statics if each.address_taken] == ["s"]
    assert not function(program, "h").address_taken


def test_a_loop_head_has_the_span_of_its_keyword():
    head = function(build("void f(int x) {\n\n while (x)\n x--; }"), "f").body[0]
    assert (head.span.line, head.span.source.locate(head.span).text) == (3, "while")


def test_only_main_has_a_result_by_default():
    program = build("int f(void) {} int main(void) {}")
    assert [len(each.body) for each in program.functions] == [1, 2]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("_Complex double z; z = z + 1;", "the type `_Complex double`"),
        (
            "int z __attribute__((vector_size(16))); z[0] = 1;",
            "the type `vector of 16 bytes of int`",
        ),
        ("int inner(void) { return x; } inner();", "a nested function"),
        ("int setjmp(void *); setjmp(p);", "`setjmp`, which returns twice,"),
        ("int save(void) __attribute__((returns_twice)); save();", "`save`, which returns twice,"),
        ('int k(void) __attribute__((ifunc("h")));', "the attribute `ifunc`"),
        ("int * __attribute__((mode(SI))) z;", "`mode(SI)` on a pointer"),
        (
            "int z __attribute__((cleanup(h), cleanup(stop)));",
            "a variable with two cleanup functions",
        ),
        (
            'typedef struct s __attribute__((scalar_storage_order("big-endian"))) t; ((t *)q)->m;',
            "the attribute `scalar_storage_order`",
        ),
        ("typedef __typeof__(__builtin_apply_args()) t; t z; z = 1;", "the type of `z`"),
        ("__builtin_apply_args();", "`__builtin_apply_args`"),
    ],
)
def test_what_is_not_modelled_fails_only_where_it_runs(code, message):
    assert body(f"{code} g = 1;").endswith(f"unsupported: {message} is not supported; g = 1")


def test_c23():
    code = "constexpr int n = 2; auto z = n * 1.5; enum e : char { E = n } w = {}; p = nullptr;"
    assert body(code + "bool t = true; unsigned _BitInt(3) u = 7uwb + 1uwb;", c23=True) == (
        "n = 2; z = (double)n * 1.5; w = 0; p = (int *)0; t = 1; u = 0"
    )


@pytest.fixture
def deep_stack():
    """As in a worker."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(100_000)
    yield
    sys.setrecursionlimit(limit)


def test_long_chains(deep_stack):
    assert body(" else ".join(f"if (x == {n}) g = 1;" for n in range(5000))).count("if x") == 5000
    assert body(f"if ({' || '.join(['y'] * 2000)}) g = 1;").count("if y") == 2000
    assert body(f"g = {'y ? 1 : ' * 1000} 0;").count("if y") == 1000


def test_a_long_sum_is_split_into_shallow_expressions():
    terms = [part.count("y") for part in body(f"x = {' + '.join(['y'] * 2000)};").split(";")]
    assert sum(terms) == 2000 and max(terms) <= 101


def test_a_large_table_is_one_entry():
    program = build(f"short t[] = {{{'1, -2, 3 + 4, ' * 5000}}}; int f(int i) {{ return t[i]; }}")
    (table,) = program.statics[static(program, "t")]
    assert isinstance(table, InitialTable) and table.values == [1, -2, 7] * 5000


def test_messages_spell_code_as_it_was_written():
    program = build(GLOBALS + "void f(int x) { q->m = (c + p[x]) * -(long)s.m / h(x + 1) - *a; }")
    assignment = function(program, "f").body[1]
    assert place_text(assignment.place) == "q->m"
    assert expression_text(assignment.value) == "(c + p[x]) * -(long)s.m / (h(x + 1)) - a[0]"
