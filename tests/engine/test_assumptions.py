"""Each assumption is listed where it is used, and a check that rests on one is not proven."""

import pytest
from expectations import result_of

HANDLER = "static int n; void TIM_IRQHandler(void) { n = 1; }\n"
INTERRUPTS = {"interrupts": ["*_IRQHandler"]}


def analyzed(tmp_path, text, **settings):
    (tmp_path / "unit.c").write_text(text)
    result = result_of(tmp_path / "unit.c", details=["checks"], **settings)
    assert result["error"] is None, result["error"]
    return result


def lines_that_assume(result, words):
    return [each["line"] for each in result["assumptions"] if words in each["message"]]


@pytest.mark.parametrize(
    ("words", "text", "settings"),
    [
        ("pointer from outside is valid", "int f(int *p, int i) {\nreturn p[i]; }", {}),
        ("`f.p` is `single` (a guess", "int\nf(int *p) { return *p; }", {}),
        ("`f.p` has no contract", "int\nf(int *p, int i) { return p[i]; }", {}),
        ("`g` has no body", "void g(void); void f(void) {\ng(); }", {}),
        ("function pointer from outside", "void f(void (*g)(void)) {\ng(); }", {}),
        ("hardware register", "int f(void) {\nreturn *(volatile int *)0x4000; }", {}),
        ("float from outside is finite", "float f(\nfloat x) { return x; }", {}),
        ("float from outside is finite", "float x; float f(void) {\nreturn x; }", {}),
        ("float from outside is finite", "extern float x; int main(void) {\nreturn x > 0; }", {}),
        ("float from outside is finite", "float g(void); float f(void) {\nreturn g(); }", {}),
        ("float from outside is finite", "struct s { float x; }; void f(\nstruct s a) {}", {}),
        (
            "float from outside is finite",
            "void g(float *); int main(void) { float x = 0; g(&x);\nreturn x > 0; }",
            {},
        ),
        ("in [-2, 2]", "float f(\nfloat x) { return x; }", {"default_float_range": [-2, 2]}),
        ("`f.n` is in [1, 9]", "int f(\nint n) { return n; }", {"inputs": {"f.n": [1, 9]}}),
        ("`f.p` is in [1, 9]", "int f(\nint *p) { return *p; }", {"inputs": {"f.p": [1, 9]}}),
        ("`g()` is in [1, 9]", "int g(); int f() {\nreturn g(); }", {"inputs": {"g()": [1, 9]}}),
        ("`v` is in [1, 9]", "volatile int v; int f() {\nreturn v; }", {"inputs": {"v": [1, 9]}}),
        ("looks like an interrupt handler", "int main(void) {}\n" + HANDLER, {}),
        ("looks like an interrupt handler", "\nvoid SysTick_Handler(void) {}", INTERRUPTS),
        (
            "looks like an interrupt handler",
            "\n__attribute__((signal)) void tick(void) {}",
            {"target": "avr"},
        ),
        ("does not interrupt itself", "int main(void) {}\n" + HANDLER, INTERRUPTS),
        ("threads", "int pthread_create(); int main(void) {\npthread_create(0, 0, 0, 0); }", {}),
        ("`g` is weak", "__attribute__((weak)) void g(void) {} int main(void) {\ng(); }", {}),
        ("not reached from `main`", "int main(void) {}\nvoid f(void) {}", {}),
        ("in another file", "extern int n; int main(void) {\nreturn n; }", INTERRUPTS),
        ("weak `n`", "__attribute__((weak)) int n = 1; int main(void) {\nreturn n; }", {}),
        ("hardware does not write", "void f(int *p) {\n*(volatile long *)64 = (long)p; }", {}),
        (
            "`on` unmasks only",
            "static void off(void) {}\nstatic void on(void) {}\n"
            "int main(void) { off(); off(); on(); on(); }" + HANDLER,
            INTERRUPTS | {"mask_interrupts": ["off"], "unmask_interrupts": ["on"]},
        ),
        ("inline assembly", 'void f(void) {\n__asm__("svc 0"); }', {}),
        (
            "does not unmask",
            "void __disable_irq(void), g(void); int main(void) { g(); __disable_irq();\ng(); }"
            + HANDLER,
            INTERRUPTS,
        ),
        (
            "no interrupt comes before",
            "void __disable_irq(void), __enable_irq(void);\n"
            "int main(void) { __disable_irq(); __enable_irq(); }" + HANDLER,
            INTERRUPTS,
        ),
    ],
)
def test_an_assumption_is_listed_on_its_line(tmp_path, words, text, settings):
    assert lines_that_assume(analyzed(tmp_path, text, **settings), words) == [2]


def test_a_closed_program_assumes_nothing(tmp_path):
    text = "static float x = 2; static int f(int *p) { return *p; }\n"
    text += "int main(void) { int n = (int)x; return 8 / f(&n); }"
    result = analyzed(tmp_path, text, interrupts=["*_IRQHandler"])
    assert result["assumptions"] == []
    assert {check["verdict"] for check in result["checks"]} == {"proven"}


def test_a_configured_handler_is_not_said_to_be_missing(tmp_path):
    assert not lines_that_assume(analyzed(tmp_path, HANDLER, **INTERRUPTS), "looks like")


@pytest.mark.parametrize(
    "text",
    [
        "int f(int *p, int i) { return p[i]; }",
        "int f(int *p, int i) { return p ? p[i] : 0; }",
        "int *g(void); int main(void) { return *g(); }",
        "extern int *p; int main(void) { return *p; }",
        "static int x; int f(void *p, int c) { return *(c ? (int *)p : &x); }",
        "int f(void) { return *(volatile int *)0x4000; }",
    ],
)
def test_an_access_to_outside_memory_is_assumed(tmp_path, text):
    checks = analyzed(tmp_path, text)["checks"]
    assert {check["verdict"] for check in checks if check["kind"] == "out-of-bounds"} == {"assumed"}
