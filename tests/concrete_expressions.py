"""Random C expressions with an exact evaluator, and programs that ask the analyzer whether one
concrete execution is possible. It must never say no."""

import math
import operator
from dataclasses import dataclass
from fractions import Fraction

from expectations import found, marked, result_of
from sampling import nearest, some_float, some_integer, to_binary32


@dataclass(frozen=True)
class Type:
    name: str
    bits: int
    signed: bool = True
    real: bool = False

    @property
    def min(self):
        return -(1 << self.bits - 1) if self.signed else 0

    def wrap(self, n):
        return (n - self.min) % (1 << self.bits) + self.min

    def literal(self, x):
        if self.real:
            return f"({x.hex()}{'f' if self.bits == 32 else ''})"
        return f"(({self.name})({x + 1}LL - 1))" if x < 0 else f"(({self.name}){x}ULL)"

    def some(self, rng):
        if not self.real:
            return self.wrap(some_integer(rng))
        tame = rng.choice([rng.uniform(-9, 9), rng.randint(-4, 4)])
        return some_float(rng, self.bits, False) if rng.random() < 0.3 else to_binary32(tame)


INT, UNSIGNED = Type("int", 32), Type("unsigned", 32, False)
LONG, UNSIGNED_LONG = Type("long long", 64), Type("unsigned long long", 64, False)
FLOAT, DOUBLE = Type("float", 32, real=True), Type("double", 64, real=True)
NARROW = [Type("signed char", 8), Type("unsigned char", 8, False), Type("short", 16)]
PROMOTED = [INT, INT, UNSIGNED, LONG, UNSIGNED_LONG, FLOAT, FLOAT, DOUBLE]
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
}


class Failure(Exception):
    """A run-time error, of one of these kinds depending on the order of evaluation."""

    def __init__(self, *kinds):
        self.kinds = set(kinds)


@dataclass
class Expression:
    text: str
    type: Type
    run: object  # from a dictionary of variables to the value


def finite(x):
    if math.isinf(x):
        raise Failure("float-overflow")
    return x


def convert(x, type):
    if type.real:
        return finite(nearest(Fraction(x), type.bits))
    if isinstance(x, float) and type.wrap(int(x)) != int(x):
        raise Failure("float-to-int")
    return type.wrap(int(x))


def compute(name, a, b, type):
    if name in "/%" and b == 0:
        raise Failure("division-by-zero")
    if type.real:
        return convert(OPERATORS[name](Fraction(a), Fraction(b)), type)
    if name in ("<<", ">>") and (not 0 <= b < type.bits or (name == "<<" and a < 0)):
        raise Failure("invalid-shift")
    exact = int(Fraction(a, b)) if name in "/%" else OPERATORS[name](a, b)
    if type.signed and type.wrap(exact) != exact:
        raise Failure("signed-overflow")
    return a - exact * b if name == "%" else type.wrap(exact)


def cast(inner, type):
    if inner.type == type:
        return inner
    return Expression(f"({type.name}){inner.text}", type, lambda v: convert(inner.run(v), type))


def constant(x, type):
    return Expression(type.literal(x), type, lambda _: x)


def variable(name, type):
    return Expression(name, type, lambda variables: variables[name])


def binary(name, left, right):
    def run(variables):
        values, kinds = [], set()
        for side in (left, right):
            try:
                values.append(side.run(variables))
            except Failure as failure:
                kinds |= failure.kinds
        if kinds:
            raise Failure(*kinds)
        if name in COMPARISONS:
            return int(COMPARISONS[name](*values))
        return compute(name, *values, left.type)

    type = INT if name in COMPARISONS else left.type
    return Expression(f"({left.text} {name} {right.text})", type, run)


def unary(name, inner):
    type = inner.type
    first = 0 if name == "-" else type.wrap(-1)
    return Expression(
        f"({name}{inner.text})", type, lambda v: compute("-", first, inner.run(v), type)
    )


class Scenario:
    """A function over variables with ranges, and concrete executions of it."""

    def __init__(self, rng, types):
        self.rng = rng
        self.lines, self.variables = [], []
        self.runs = [{} for _ in range(4)]
        self.failures = []  # (index of a line, kinds)
        for name, type in zip("abc", types, strict=False):
            values = [type.some(rng) for _ in range(rng.randint(2, 4))]
            lo, hi = type.literal(min(values)), type.literal(max(values))
            self.lines.append(f"{type.name} {name} = *(volatile {type.name} *)0x1000;")
            self.lines.append(f"__absint_assume({lo} <= {name}); __absint_assume({name} <= {hi});")
            self.variables.append(variable(name, type))
            if min(values) <= 0 <= max(values):
                values.append(0.0 if type.real else 0)
            for run in self.runs:
                run[name] = rng.choice(values)

    def execute(self, line, expression, effect):
        """`effect` gets each run that survives and its value, and says whether it goes on."""
        going = []
        for run in self.runs:
            try:
                if effect(run, expression.run(run)):
                    going.append(run)
            except Failure as failure:
                self.failures.append((len(self.lines), failure.kinds))
        self.runs = going
        self.lines.append(line)

    def assign(self, target, expression, condition=None):
        expression = cast(expression, target.type)
        line = f"{target.text} = {expression.text};"
        if condition is not None:
            line, chosen = f"if ({condition.text}) {line}", expression.run
            expression = Expression(
                "", target.type, lambda v: chosen(v) if condition.run(v) else v[target.text]
            )
        if target.text not in [known.text for known in self.variables]:
            line = f"{target.type.name} {line}"
            self.variables.append(target)
        self.execute(line, expression, lambda run, x: run.update({target.text: x}) is None)

    def guard(self, condition):
        """Goes the way that some run takes."""
        try:
            truth = bool(self.runs and condition.run(self.runs[0]))
        except Failure:
            truth = True
        line = f"if ({'!' * truth}{condition.text}) return;"
        self.execute(line, condition, lambda _, x: bool(x) == truth)

    def seen(self, expression):
        """A constant that the expression equals in some run."""
        try:
            return constant(expression.run(self.rng.choice(self.runs)), expression.type)
        except (Failure, IndexError):
            return constant(expression.type.some(self.rng), expression.type)

    def ask_for_each_run(self):
        for run in self.runs:
            shuffled = self.rng.sample(self.variables, len(self.variables))
            same = " && ".join(f"{v.text} == {v.type.literal(run[v.text])}" for v in shuffled)
            self.failures.append((len(self.lines), {"assertion"}))
            self.lines.append(f"if (pick) {{ if ({same}) __absint_assert(0); return; }}")


def assert_no_execution_is_lost(folder, scenarios):
    lines, failures = ["volatile int pick;"], []
    for number, scenario in enumerate(scenarios):
        scenario.ask_for_each_run()
        lines.append(f"void scenario{number}(void) {{")
        failures += [(len(lines) + 1 + index, kinds) for index, kinds in scenario.failures]
        lines += [*scenario.lines, "}"]
    calls = [f"case {number}: scenario{number}(); break;" for number in range(len(scenarios))]
    lines += ["int main(void) { switch (pick) {", *calls, "} }"]
    path = folder / "scenarios.c"
    path.write_text("\n".join(lines) + "\n")
    alarms = found(result_of(path, target="x86_64", precision={"max_partitions": 1}))
    for line, kinds in failures:
        start = max(index for index in range(line) if lines[index].startswith("void"))
        assert any((line, kind) in alarms for kind in kinds), "\n".join(lines[start:line])


def assert_exact_alarms(folder, text, **settings):
    path = folder / "case.c"
    path.write_text(text)
    assert found(result_of(path, **settings)) == marked(path), text
