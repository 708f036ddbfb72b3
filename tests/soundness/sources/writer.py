"""Writes random C from the variables and idioms that features register.

There are few variables and their values are small, so that relations between them matter and
runs reach the ends of ranges. Expressions have no side effects, so their order is no matter.
"""

import re
import textwrap
from contextlib import contextmanager

INTEGER_TYPES = [
    *["int"] * 5,
    *["unsigned", "unsigned char", "signed char", "short", "unsigned short"],
    *["long", "unsigned long"],
]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]
_EDGES = [15, 16, 100, 127, 128, 255, 256, 1000, 32767, 65535, 2147483647]
_HOLE = re.compile(r"\$(\w+)(?:\(([^()]*)\))?")


class Writer:
    """In a template, `$x` and `$expression(1)` are calls of a method here, and `$A` is an argument.
    A name that ends in a digit, such as `$scalar1`, is the same throughout its template."""

    def __init__(self, rng):
        self.rng = rng
        self.declarations = []
        self.settings = {"inputs": {}}
        self.scalars = []  # integer variables
        self.places = []  # templates of other integer lvalues
        self.counters = []  # of the loops around; only they write them
        self.floats = []
        self.idioms = []  # templates, or functions that give one
        self.local_idioms = []  # functions that declare a local and register it
        self.steps = []  # statements that every round of the main loop has
        self.driver = ""
        self.other_file = ""  # is linked in, and not analyzed
        self.compiler = "clang"
        self._names = 0
        self._depth = 0
        self._declare_inputs()

    def _declare_inputs(self):
        self.declare("volatile int in_small, in_natural;\nvolatile unsigned char in_byte;")
        self.declare("volatile int in_wide;\nvolatile float in_real;")
        self.declare("volatile long out;\nvolatile double out_real;")
        self.settings["inputs"] |= {
            "in_small": [-self.pick(1, 3, 8), self.pick(1, 4, 8)],
            "in_natural": [self.pick(0, 0, 1), self.pick(2, 3, 7, 20)],
            "in_real": [self.pick(-1.0, -100.0, 0.0, 0.5), self.pick(1.0, 10.0, 1000.0)],
        }

    def pick(self, *options):
        return self.rng.choice(options)

    def chance(self, odds):
        return self.rng.random() < odds

    def name(self, stem):
        self._names += 1
        return f"{stem}{self._names}"

    def fill(self, template, **arguments):
        template, same = textwrap.dedent(template).strip("\n"), {}
        for key, value in arguments.items():
            template = re.sub(rf"\${key}\b", str(value), template)

        def expand(hole):
            name, given = hole[1], hole[2].split("|") if hole[2] else []
            if name not in same or not name[-1].isdigit():
                text = str(getattr(self, name.rstrip("0123456789"))(*given))
                same[name] = _HOLE.sub(expand, text)
            line = template[: hole.start()].rpartition("\n")[2]
            return same[name].replace("\n", "\n" + line[: len(line) - len(line.lstrip())])

        return _HOLE.sub(expand, template)

    def declare(self, template, **arguments):
        self.declarations.append(self.fill(template, **arguments))

    @contextmanager
    def scope(self):
        pools = (self.scalars, self.places, self.counters, self.floats, self.idioms)
        sizes = [len(pool) for pool in pools]
        yield
        for pool, size in zip(pools, sizes, strict=True):
            del pool[size:]

    # Integers

    def type(self):
        return self.pick(*INTEGER_TYPES)

    def small(self):
        return self.pick(0, 1, 1, 2, 2, 3, 4, 5, 7, 8, 10)

    def positive(self):
        return self.small() or 1

    def constant(self):
        value = self.pick(*_EDGES) if self.chance(0.12) else self.small()
        return f"(-{value})" if self.chance(0.15) else f"{value}{'u' * self.chance(0.05)}"

    def input(self):
        return self.pick(*["in_small", "in_natural"] * 4, "in_byte", "in_byte", "(short)in_wide")

    def scalar(self):
        return self.pick(*self.scalars)

    def x(self):
        """An integer lvalue."""
        if self.places and self._depth < 6 and self.chance(0.55):
            return self._nested(self.fill, self.pick(*self.places))
        return self.scalar()

    def atom(self):
        if self.counters and self.chance(0.25):
            return self.pick(*self.counters)
        return self.pick(*[self.x] * 6, self.constant, self.input)()

    def index(self, length):
        length = int(length)
        if self.chance(0.3):
            return self.rng.randrange(length)
        plain = self.pick(*self.scalars, *self.counters * 3, "in_natural")
        value = self.atom() if self.chance(0.2) else plain
        if self.chance(0.04):
            return f"{value} & {length}"
        return f"(unsigned){value} % {length}" if length & length - 1 else f"{value} & {length - 1}"

    def comparison(self):
        return self.pick(*COMPARISONS)

    def expression(self, depth=2):
        if int(depth) == 0 or self.chance(0.2):
            return self.atom()
        forms = _LINEAR if self.chance(0.6) else _NONLINEAR
        return self.fill(self.pick(*forms).replace("#", f"$expression({int(depth) - 1})"))

    def condition(self):
        simple = self.fill(self.pick(*_CONDITIONS))
        if self.floats and self.chance(0.4):
            simple = self.fill("$real(1) $comparison $real(0)")
        if self.chance(0.15):
            return f"({simple}) {self.pick('&&', '||')} ({self.condition()})"
        return simple

    # Floats

    def f(self):
        """A floating lvalue."""
        return self.fill(self.pick(*self.floats))

    def fraction(self):
        return f"{self.rng.uniform(0.05, 0.95):.3f}{self.pick('f', 'f', '')}"

    def real_constant(self):
        extreme = self.pick("16777216.0f", "1e-3f", "1e-40f", "1e10f", "1e-8", "0.0f", "3e38f")
        usual = self.pick("1.0f", "2.0f", "0.1f", "0.5", "10.0f", "(-1.5f)", self.fraction())
        return extreme if self.chance(0.15) else usual

    def real(self, depth=2):
        if int(depth) == 0 or self.chance(0.2):
            return self.fill(self.pick(*["$f"] * 5, "in_real", "$real_constant", "(float)$atom"))
        return self.fill(self.pick(*_REAL).replace("#", f"$real({int(depth) - 1})"))

    # Statements

    def either(self, *options):
        return self.pick(*options)

    def local(self):
        return self.name("t")

    def _nested(self, make, *arguments):
        self._depth += 1
        text = make(*arguments)
        self._depth -= 1
        return text

    def statement(self):
        for _ in range(20):
            idiom = self.pick(*self.idioms)
            compound = callable(idiom) or "$block" in idiom
            if not compound or self._depth < 2:
                return self._nested(self.fill, idiom(self) if callable(idiom) else idiom)
        return self.fill("out = $expression;")

    def block(self, size=0):
        with self.scope():
            count = int(size) or self.pick(1, 1, 2, 2, 3)
            declares = self.local_idioms and self.chance(0.7 if size else 0.1)
            head = [self.pick(*self.local_idioms)(self)] if declares else []
            return "\n".join(head + [self.statement() for _ in range(count)])

    def loop_body(self, counter):
        with self.scope():
            self.counters.append(counter)
            return self.block()


# Each `#` is a smaller expression.
_LINEAR = ["(# + #)", "(# - #)", "(# - #)", "(# + $constant)", "(# * $constant)", "(-#)"]
_NONLINEAR = [
    *["($type)#"] * 3,
    *["(# * #)", "($scalar1 * $scalar1)", "(# / $positive)", "(# / (-$positive))"],
    *["(# % $positive)", "(# % (# | 1))", "(# / ((# & 7) + 1))", "(# >> $small)", "(# >> (# & 3))"],
    *["((unsigned)# << $small)", "((# & 15) << (# & 3))", "(# & $constant)", "(# & ~$small)"],
    *["(# & #)", "(# | #)", "(# ^ #)", "(~#)", "(!#)", "(# $comparison #)"],
    *["($scalar1 < $scalar2 ? $scalar1 : $scalar2)", "($scalar1 < 0 ? -$scalar1 : $scalar1)"],
]
_CONDITIONS = [
    *["$x $comparison $atom", "$x $comparison $constant", "$expression(1) $comparison $atom"] * 2,
    *["$expression $comparison $expression(1)", "$x - $x $comparison $small", "$x", "!$x"],
    *["in_byte & 1", "in_byte & 2", "$x & $positive", "($x & $positive) == $small"],
]
_REAL = [
    *["(# + #)", "(# - #)", "(# * $fraction)"] * 2,
    *["(# * #)", "(# * $real_constant)", "(# / $fraction)", "(-#)", "(float)#", "(double)#"],
    *["(# / (1.0f + ($atom & 7)))", "(# + $real_constant)"],
]
