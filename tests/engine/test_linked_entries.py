"""What runs before and beside `main` when several files are one program."""

import pytest
from expectations import result_of


@pytest.fixture
def link(tmp_path):
    def analyze(*texts, **settings):
        paths = [tmp_path / f"{index}.c" for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        result = result_of(*paths, **settings)
        assert result["error"] is None
        return result

    return analyze


def failing(result):
    return [alarm["function"] for alarm in result["alarms"]]


SETS = "int parts; __attribute__((constructor(%d))) static void set(void) { parts = 1; }"
USES = """extern int parts; static int share;
__attribute__((constructor(200))) static void use(void) { share = 100 / parts; }
int main(void) { return 100 / parts; }"""


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("priority", "expected"), [(199, []), (200, ["use"])])
def test_constructors_of_one_priority_run_in_any_order_of_files(link, order, priority, expected):
    assert failing(link(*[SETS % priority, USES][::order])) == expected


def test_many_constructors_have_all_run_if_they_share_nothing(link):
    files = [
        f"int v{n}; __attribute__((constructor)) void c{n}(void) {{ v{n} = 1; }}" for n in range(8)
    ]
    main = "extern int v0, v7; int main(void) { return 1 / v0 + 1 / v7; }"
    assert failing(link(main, *files)) == []


def test_many_constructors_that_share_a_variable_see_each_other(link):
    one = "extern int n, t[7]; __attribute__((constructor)) static void add(void) { t[n++] = 1; }"
    main = "int n, t[7]; int main(void) { return 0; }"
    assert failing(link(main, *[one] * 7)) == []
    assert "add" in failing(link(main, *[one] * 8))


def test_a_weak_definition_holds_in_a_program(link):
    weak = """__attribute__((weak)) int parts = 1; static int one(void) { return 1; }
    int rate(void) __attribute__((weak, alias("one")));"""
    result = link(
        weak, "extern int parts; int rate(void); int main(void) { return 1 / parts / rate(); }"
    )
    assert failing(result) == []
    assert (
        len([each for each in result["assumptions"] if "is not replaced" in each["message"]]) == 2
    )


def test_only_the_outermost_uncalled_function_gets_any_argument(link):
    library = """int share(int n) { return 100 / n; }
    int callback(unsigned char n) { return share(n + 1); }
    int handler(int n) { return 100 / n; }
    static int unused(int n) { return 100 / n; }"""
    result = link("int main(void) { return 0; }", library)
    assert failing(result) == ["handler"]
    assert result["functions"]["1.c"] == {
        **dict.fromkeys(["share", "callback", "handler"], ""),
        "unused": "nothing calls it",
    }
    assert result["counts"]["1.c"]["unreachable"] == 0


def test_an_excluded_file_has_no_entries_but_its_callbacks_are(link):
    vendor = "int hook(int); int irq(int n) { return hook(1) + 100 / n; }"
    own = "int hook(int n) { return 100 / n; } int main(void) { return 0; }"
    assert failing(link(own, vendor, excluded=["1.c"])) == ["hook"]


@pytest.mark.parametrize("interrupts", [[], ["tick"]])
@pytest.mark.parametrize("qualifier", ["", "volatile"])
@pytest.mark.parametrize(
    "wait",
    [
        "while (!done) {}",
        "while (!done) idle();",
        "if (idle()) while (!done) {} else return 0;",
        "for (int tries = 0; !done; tries++) if (tries > 99) return 0;",
        "for (;;) { int seen = done; if (seen) break; }",
    ],
)
def test_a_wait_for_an_uncalled_function_ends(link, wait, qualifier, interrupts):
    main = f"""static {qualifier} int done; static int zero; int idle(void);
    void complete(void) {{ done = 1; }}
    int main(void) {{ done = 0; {wait} return 1 / zero; }}"""
    assert failing(link(main, "void tick(void) {}", interrupts=interrupts)) == ["main"]


def test_a_program_starts_at_its_reset_handler(link):
    startup = """extern int parts, slots; extern unsigned _sbss, _ebss; int main(void);
    void __libc_init_array(void);
    void Reset_Handler(void) {
        for (unsigned *p = &_sbss; p < &_ebss; p++) *p = 0;
        parts = 0; __libc_init_array(); main();
    }"""
    main = """int parts = 1, slots = 1;
    static int by_slots(void) { return 1 / slots; }
    int main(void) { by_slots(); slots = 0; return 1 / parts; }"""
    assert failing(link(main, startup)) == ["main"]


@pytest.mark.parametrize(
    ("handover", "alarms", "reason"),
    [
        ("*(volatile long *)0x4000 = (long)task;", ["task"], ""),
        ("hook = task;", [], "the entry `start` does not lead to it"),
    ],
)
def test_a_function_that_the_entry_gives_away_is_analyzed_or_named(link, handover, alarms, reason):
    text = "static int task(int n) { return 1 / n; } int (*hook)(int);"
    result = link(f"{text} void start(void) {{ {handover} }}", entry="start")
    assert (failing(result), result["functions"]["0.c"]["task"]) == (alarms, reason)
