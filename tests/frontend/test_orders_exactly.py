"""Random expressions have the same outcomes when lowered as under every order that C allows."""

import operator
import random
from functools import cache

import pytest
from c_programs import build, function

from analyzer import limits
from analyzer.ir import expressions as ex
from analyzer.ir import instructions as ins

PRELUDE = """
static long x, y, a[2];
static long set_x(long n) { x = n + 1; return y; }
static long set_y(long n) { y = y * 2 + n; return 1; }
static long set_a(long n) { a[0] = a[1] + n; a[1] = 7; return 0; }
static long get_x(long n) { return x - n; }
static long same(long n) { return n; }
static long stop(long n) { if (x == 0) __builtin_trap(); return n; }
"""
START = (0, 1, 3, 4)  # x, y and the two elements of a
# For each function, from its argument and the memory: its result and the memory after it.
FUNCTIONS = {
    "set_x": lambda n, x, y, a, b: (y, (n + 1, y, a, b)),
    "set_y": lambda n, x, y, a, b: (1, (x, y * 2 + n, a, b)),
    "set_a": lambda n, x, y, a, b: (0, (x, y, b + n, 7)),
    "get_x": lambda n, *memory: (memory[0] - n, memory),
    "same": lambda n, *memory: (n, memory),
    "stop": lambda n, *memory: (n, memory) if memory[0] else None,
}
KINDS = [*FUNCTIONS, *"-----?,&%[", "block"]
KINDS_THAT_ONLY_READ = ["stop", "stop", "same", *"---?,&%%", "block"]
FAILS = "division by zero"


def generate(rng, kinds, depth):
    if not depth:
        return rng.choice([("x",), ("y",), 0, 2])
    kind = rng.choice(kinds)
    count = {"-": 2, ",": 2, "&": 2, "?": 3}.get(kind, 1)
    return (
        kind,
        *[generate(rng, kinds, rng.randint(max(depth - 2, 0), depth - 1)) for _ in range(count)],
    )


def spelled(tree):
    if isinstance(tree, int):
        return f"{tree}L"
    forms = {"-": "({} - {})", ",": "({}, {})", "&": "({} && {})", "?": "({} ? {} : {})"}
    forms |= {"%": "(0 % {})", "[": "a[{} & 1]", "block": "({{ {}; }})", "x": "x", "y": "y"}
    return forms.get(tree[0], tree[0] + "({})").format(*map(spelled, tree[1:]))


def steps(tree, memory):
    """All that may happen next: a failure, or a simpler tree with the memory."""
    kind, *parts = tree
    if kind == "block":
        return list(allowed(parts[0], memory))
    ready = parts if kind == "-" else parts[:1]
    if not all(isinstance(part, int) for part in ready):
        return [
            step if step is FAILS else ((kind, *parts[:at], step[0], *parts[at + 1 :]), step[1])
            for at, part in enumerate(ready)
            if not isinstance(part, int)
            for step in steps(part, memory)
        ]
    if kind in FUNCTIONS:
        return list(filter(None, [FUNCTIONS[kind](parts[0], *memory)]))
    if kind == "%" and not parts[0]:
        return [FAILS]
    simpler = {
        "x": lambda: memory[0],
        "y": lambda: memory[1],
        "[": lambda index: memory[2 + (index & 1)],
        "%": lambda _: 0,
        "-": operator.sub,
        ",": lambda _, second: second,
        "&": lambda first, second: ("?", second, 1, 0) if first else 0,
        "?": lambda test, first, second: first if test else second,
    }
    return [(simpler[kind](*parts), memory)]


@cache
def allowed(tree, memory):
    if isinstance(tree, int):
        return {(tree, memory)}
    ends = [{step} if step is FAILS else allowed(*step) for step in steps(tree, memory)]
    return set().union(*ends)


def evaluate(node, memory, variables):
    def of(part):
        return evaluate(part, memory, variables)

    match node:
        case ex.IntConstant():
            return node.value
        case ex.Cast():
            return of(node.operand)
        case ex.Load(place=ex.Element(index=index)):
            return memory[2 + of(index)]
        case ex.Load(place=ex.Named(variable=variable)):
            return memory["xy".index(variable.name)] if variable.static else variables[variable]
    operations = {"-": operator.sub, "&": operator.and_, "%": operator.mod, "!=": operator.ne}
    return int(operations[node.operator](of(node.left), of(node.right)))


def outcomes(lowered):
    body, found, seen = lowered.body, set(), set()
    positions = {instruction: index for index, instruction in enumerate(body)}
    waiting = [(0, START, frozenset())]
    while waiting:
        state = waiting.pop()
        if state in seen:
            continue
        seen.add(state)
        at, memory, variables = state[0], state[1], dict(state[2])
        following = body[at + 1 : at + 2]
        try:
            match body[at]:
                case ins.Assign(place=place, value=value):
                    variables[place.variable] = evaluate(value, memory, variables)
                case ins.Evaluate(value=value):
                    evaluate(value, memory, variables)
                case ins.Call(callee=callee, arguments=[argument], result=result):
                    given = evaluate(argument, memory, variables)
                    returned = FUNCTIONS[callee.function.name](given, *memory)
                    if returned is None:
                        continue
                    variables[result], memory = returned
                case ins.Branch(condition=test, then=then, otherwise=otherwise):
                    following = [then if evaluate(test, memory, variables) else otherwise]
                case ins.Switch(cases=cases, default=default):
                    following = [*(case[2] for case in cases), default]
                case ins.Jump(target=target):
                    following = [target]
                case ins.Return():
                    found.add((variables[lowered.result], memory))
                    continue
                case ins.Halt():
                    continue
        except ZeroDivisionError:
            found.add(FAILS)
            continue
        waiting += [(positions[to], memory, frozenset(variables.items())) for to in following]
    return found


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("ordered_reads", [limits.MAX_ORDERED_READS, 0])
def test_no_order_is_lost_or_made_up(seed, ordered_reads, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ORDERED_READS", ordered_reads)
    rng, several = random.Random(seed), 0
    for _ in range(100):
        kinds = rng.choice([KINDS, KINDS, KINDS_THAT_ONLY_READ])
        tree = ("-", generate(rng, kinds, 3), generate(rng, kinds, 2))
        text = spelled(tree)
        expected = allowed(tree, START)
        lowered = function(build(f"{PRELUDE} long f(void) {{ return {text}; }}"), "f")
        found = outcomes(lowered)
        if FAILS in expected and not ordered_reads:  # a repeated read ends where it first fails
            assert FAILS in found and found <= expected, text
        else:
            assert found == expected, text
        several += len(expected) > 1
    assert several > 5
