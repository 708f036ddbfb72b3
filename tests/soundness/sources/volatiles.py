"""Volatile variables that the program writes. They are spelled `int volatile`, so that no run feeds
them as inputs."""

_STORES = [
    "$V = ($V + $positive) % $either(3|5|8);",
    "$V = in_byte & $positive;",
    "$V = $small;",
    "{\n  int $local1 = $V + 1;\n  if ($local1 $either(==|>=|>) $positive) $local1 = 0;\n"
    "  $V = $local1;\n}",
    "if (++$V $either(==|>=|>) $positive) $V = 0;",
    "$V++;\nif ($V >= $positive) $V = $either(0|1);",
    "if ($V < $positive) $V++;",
    "if ($V > 0) $V--;",
    "$V = $W;",
]
_USES = [
    "out = $V;",
    "out = berths[$V];",
    "if ($V $comparison $small) out = $V;",
    "$V = $small;\nout = $V;",
    "if ($V) out = 100 / $V;",
    "out = $V - $V;",
]
_NAMES = ["front", "back", "fifo.fill", "(*pointed)", "tides[in_byte & 1]"]


def _idiom(templates):
    def write(w):
        first, second = w.pick(*_NAMES, "front", "back"), w.pick(*_NAMES)
        return w.pick(*templates).replace("$V", first).replace("$W", second)

    return write


def _declare(w):
    w.declare(
        "static $either(int|unsigned char|short) volatile front = $small, back;\n"
        "static struct { int plain; unsigned char volatile fill; } fifo;\n"
        "static int volatile aimed = 1, tides[2];\n"
        "static int volatile *const pointed = &aimed;\n"
        "static char berths[$either(5|8|11)];"
    )


def stored_volatiles(w):
    _declare(w)
    w.idioms += [_idiom(_STORES)] * 8 + [_idiom(_USES)] * 8
    w.idioms.append("for (int volatile $local1 = 0; $local1 < $positive; $local1++) out = $local1;")


def unlisted_handler(w):
    """A handler that the settings do not name interrupts all the same. It and the main program
    share only volatile variables, which must hold what either stores."""
    _declare(w)

    def body(count):
        lines = [w.fill(_idiom(w.pick(_STORES, _STORES, _USES))(w)) for _ in range(count)]
        return "\n".join(lines).replace("\n", "\n  ")

    w.declarations += [
        f"static void helper(void) {{\n  {body(1)}\n}}",
        f"void hidden(void) {{\n  {body(w.pick(1, 2, 3))}\n  {w.pick('', '', 'helper();')}\n}}",
        f"int main(void) {{\n  for (;;) {{\n  {body(w.pick(3, 5))}\n  helper();\n  }}\n}}",
    ]
    w.driver += "void absint_interrupt(void) { hidden(); }\n"
