"""Programs whose cost must grow no faster than their size. `compare.py --shapes` times them."""

from collections.abc import Callable
from pathlib import Path


def each(size: int, text: Callable[[int], str]) -> str:
    return "".join(text(i) + "\n" for i in range(size))


def main_loop(body: str) -> str:
    return f"int main(void)\n{{\nfor (;;) {{\n{body}}}\n}}\n"


def call_tree(size: int) -> str:
    """Each function calls the one before it twice."""
    calls = each(size, lambda i: f"static void f{i + 1}(void) {{ f{i}(); f{i}(); }}")
    leaf = "static unsigned count;\nstatic void f0(void) { count++; }\n"
    return f"{leaf}{calls}int main(void) {{ f{size}(); }}\n"


def callbacks(size: int) -> str:
    setter = "static int s{0};\nstatic void set{0}(int x) {{ if (x >= 0 && x < 100) s{0} = x; }}"
    subscriptions = each(size, lambda i: f"subscribe(set{i});")
    uses = each(size, lambda i: f"out = 100 / (s{i} + 1);")
    return (
        f"void subscribe(void (*)(int)), poll_all(void);\n{each(size, setter.format)}"
        f"int main(void)\n{{\n{subscriptions}for (;;) {{\npoll_all();\n{uses}}}\n}}\n"
    )


def handlers(size: int) -> str:
    handler = (
        "static int at{0}, ring{0}[16];\n"
        "void D{0}_IRQHandler(void) {{ ring{0}[at{0}] = in;"
        " if (++at{0} == 16) at{0} = 0; last = {0}; }}"
    )
    uses = each(size, lambda i: f"out = ring{i}[at{i}] / (last + 1);")
    return f"static int last;\n{each(size, handler.format)}{main_loop(uses)}"


def command_table(size: int) -> str:
    commands = each(size, lambda i: f"static int run{i}(int x) {{ return (x & 255) + {i}; }}")
    rows = each(size, lambda i: f'{{"command{i}", run{i}, {i + 1}}},')
    return (
        f"#include <string.h>\n{commands}"
        f"static const struct {{ const char *name; int (*run)(int); int key; }}"
        f" table[] = {{\n{rows}}};\n"
        f"int dispatch(const char *name)\n{{\nfor (int i = 0; i < {size}; i++)\n"
        "if (!strcmp(name, table[i].name)) return table[i].run(table[i].key);\nreturn -1;\n}\n"
    )


def same_alarm(size: int) -> str:
    """The one shape with errors: an alarm on each line."""
    return main_loop(each(size, lambda i: "out = 100 / in;"))


SIZES = {
    call_tree: (4, 40),
    callbacks: (30, 300),
    handlers: (10, 100),
    command_table: (100, 1000),
    same_alarm: (100, 1000),
}


def write_all(scratch: Path) -> list[Path]:
    """A folder for each shape at each size."""
    folders = []
    for shape, sizes in SIZES.items():
        for size in sizes:
            folder = scratch / f"{shape.__name__}-{size}"
            folder.mkdir()
            (folder / "shape.c").write_text("volatile int in, out;\n" + shape(size))
            settings = 'interrupts = ["*_IRQHandler"]\n' if shape is handlers else ""
            (folder / "absint.toml").write_text(settings)
            folders.append(folder)
    return folders
