"""Joining units."""

import pytest
from c_programs import build, function, static
from c_units import refusal, unit

from analyzer.frontend.build import build_program
from analyzer.ir.printing import function_text, program_text


def names(symbols):
    return [symbol.name for symbol in symbols]


def callee(program, name):
    return function(program, name).body[0].callee.function


def test_statics_of_one_name_are_apart_and_externals_are_one():
    text = "static int own; extern int shared; static int get(void) { return own + shared; }"
    program = build(text, text + "int shared = 3;")
    assert sorted(names(program.statics)) == ["own", "own", "shared"]
    assert names(program.functions) == ["get", "get"]
    assert program.statics[static(program, "shared")][0].value.value == 3


def test_tentative_definitions_merge():
    program = build("int x; int x; int a[]; int f(void) { return x + a[1]; }", "int x; int a[4];")
    assert static(program, "x").defined and static(program, "a").type.length == 4
    assert function(program, "f").body[0].value.right.place.array.type.size in (4, 16)


def test_an_array_has_the_length_of_its_definition():
    program = build("extern int a[]; int *p = a; int f(void) { return a[1]; }", "int a[4];")
    assert function(program, "f").body[0].value.place.array.type.length == 4
    assert program.statics[static(program, "p")][0].value.place.type.length == 4


@pytest.mark.parametrize("order", [1, -1])
def test_a_strong_definition_overrides_a_weak_one(order):
    weak = """__attribute__((weak, noreturn)) void hook(void) { for (;;); }
    #pragma weak limit
    int limit = 1;"""
    strong = "int limit = 2; void hook(void) {} int f(void) { hook(); return limit; }"
    program = build(*[weak, strong][::order])
    assert function_text(function(program, "hook")) == "void hook():\n  return"
    assert not function(program, "hook").noreturn
    assert program.statics[static(program, "limit")][0].value.value == 2


def test_a_weak_alias_is_its_target_until_overridden():
    vectors = """static void fallback(void) {}
    void one(void) __attribute__((weak, alias("fallback")));
    void two(void) __attribute__((weak, alias("fallback")));
    void (*table[])(void) = {one, two};"""
    program = build(vectors, "void two(void) {}")
    entries = program.statics[static(program, "table")]
    one, two = (entry.value.function for entry in entries)
    assert (one.name, one.alias_of.name, two.name, two.alias_of) == ("one", "fallback", "two", None)
    assert callee(program, "one").name == "fallback"


def test_each_unit_calls_its_own_inline_definition():
    program = build(
        "inline int n(void) { return 1; } int f(void) { return n(); }",
        "int n(void) { return 2; }",
        "int n(void); int g(void) { return n(); }",
    )
    assert [callee(program, name).body[0].value.value for name in "fg"] == [1, 2]
    assert [callee(program, name).external for name in "fg"] == [False, True]


@pytest.mark.parametrize(
    ("use", "definition", "message"),
    [
        ("extern int x; int f(void) { return x; }", "float x;", "`int` here, but `float` at b.c:1"),
        ("extern int x; int f(void) { return x; }", "long x;", "conflicting types for `x`"),
        ("extern int *x; int f(void) { return *x; }", "int x[2];", "conflicting types for `x`"),
        ("int x(void); int f(void) { return x(); }", "int x;", "conflicting types for `x`"),
        ("int x(int); int f(void) { return x(1); }", "int x(double d) {}", "conflicting types"),
        ("int x(int); int f(void) { return x(1); }", "int x(int a, int b) {}", "conflicting types"),
        (
            "extern struct s { int a, b; } x; int f(void) { return x.b; }",
            "struct s { int a; } x;",
            "where its members differ",
        ),
        ("int x; long x;", "", "`long` here, but `int` at a.c:1"),
        ("int x = 1; int x = 1;", "", "`x` is defined twice"),
    ],
)
def test_conflicts(use, definition, message):
    error = refusal(build, use, definition)
    assert message in error.message and (error.file, error.line) == ("a.c", 1)


def test_two_definitions():
    error = refusal(build, "void f(void) {}", "\nvoid f(void) {}")
    assert str(error) == "b.c:2: `f` is defined twice: here and at a.c:1"


def test_what_real_linkers_accept():
    program = build(
        "extern double unused; extern unsigned x; void put(char *); unsigned f(void) "
        "{ put(0); return x; }",
        "int unused, x = -1; int put(const char *text) { return 0; }",
    )
    assert "f() = *(unsigned int *)&x" in function_text(function(program, "f"))


def test_unused_data_is_removed_unless_it_exposes_addresses():
    program = build(
        "int unused[9] = {1}; static int hidden, seen; static int *private = &hidden;"
        "int *public = &seen; extern int absent; int never(void);"
        "int f(void) { return sizeof absent; }"
    )
    assert sorted(names(program.statics)) == ["public", "seen"]
    assert names(program.functions) == ["f"]


def test_a_builtin_is_not_the_programs_function_of_that_name():
    program = build("int popcount(unsigned x) { return __builtin_popcount(x); }")
    own, builtin = program.functions
    assert own.body[0].callee.function is builtin and not builtin.defined


def test_memory_that_start_up_code_skips_has_no_initial_value():
    program = build('int kept __attribute__((section(".noinit"))); int f(void) { return kept; }')
    assert not static(program, "kept").defined


def test_system_headers_are_lowered_only_as_needed(tmp_path):
    header = """# 1 "/usr/include/vendor.h" 1 3
    static inline int used(void) { return 1; }
    static inline int broken(void) { return undeclared; }
    extern int table[-1];
    # 2 "a.c" 2
    int f(void) { return used(); }
    """
    files = {"a.i": "\n".join(line.strip() for line in header.splitlines())}
    assert program_text(build_program([unit(tmp_path, files)])).count("():") == 2
