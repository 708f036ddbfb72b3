"""What arrays hold, and addresses that pass through integers."""


def sentinels(w):
    """Tests of an element, after which the index is observed."""
    values = ", ".join(str(w.pick(0, 1, 2, 5, 5, 9)) for _ in range(w.pick(4, 4, 19)))
    w.declare(
        """
        static $either(const|const|) short steps[] = {$A, -1};
        static const struct { const char *name; int value; } names[] = {
          {"one", 1}, {"three", $small}, {$either(0|"")}, {0}
        };
        static char text[2][6] = {"ab", "abcd"};
        """,
        A=values,
    )
    w.places.append("text[in_byte & 1][in_byte % 5]")
    w.idioms += [
        "{\n  int i = $index(5);\n  if (steps[i] $comparison $small) out = i;\n  else out = -i;\n}",
        "{\n  int i = in_byte & 1;\n  while (steps[i] >= 0 && steps[i] != $small) i++;\n"
        "  out = i;\n}",
        "{\n  const short *p = steps + in_byte % 3;\n  int i = in_byte & 1;\n"
        "  if (p[i + 1] $comparison $small) {\n    out = i;\n    out = p - steps;\n  }\n}",
        "for (int i = in_byte & 1; names[i].name; i++) out = names[i].name[0] + names[i].value;",
        "{\n  int i = in_byte & 1, j = 0;\n  while (text[i][j]) j++;\n  out = i;\n  out = j;\n}",
        "for (const char *p = in_byte & 1 ? text[1] : names[1].name; *p; p++) out = *p;",
    ] * 2


def addresses(w):
    """Arithmetic on `uintptr_t`. The sanitizers align globals, so the pool is a member."""
    w.declare(
        """
        static struct { char before[$either(1|2|3|5|8)]; unsigned char bytes[64]; } pool;
        static uintptr_t mark;
        static uintptr_t round_up(uintptr_t address, uintptr_t to) {
          return $A;
        }
        """,
        A=w.pick("(address + to - 1) & -to", "(address + to - 1) / to * to"),
    )
    for _ in range(8):
        w.idioms.append(_address_idiom(w))
    w.places.append("pool.bytes[in_byte & 63]")


def _address_idiom(w):
    start = f"(uintptr_t)(pool.bytes + {w.pick(16, 17, 20, '16 + in_byte % 8')})"
    steps = [
        *["a += 7;\n  a &= ~(uintptr_t)7;", "a = a >> 2 << 2;", "a -= a % 4;", "a += -a & 7;"],
        *["a = round_up(a, $either(2|4|8));", "a |= 3;", "a ^= 1;", "a &= ~(uintptr_t)4;"],
        *["a += in_byte & 3;", "a += -2;", "if (a & 3) a += 4 - (a & 3);", "mark = a;"],
        *["if (mark > a && mark - a < 9) a = mark;", "if (a % $either(2|4)) a++;"],
    ]
    uses = [
        *["out = a - (uintptr_t)pool.bytes;", "out = (unsigned char *)a - pool.bytes;"] * 2,
        *["out = a & 7;", "*(char *)a = $small;\n  out = pool.bytes[$either(16|20|24)];"],
        *["if (a % 4 == 0) *(int *)a = 1;", "if (!(a & 1)) out = (unsigned char *)a - pool.bytes;"],
        "if (a $comparison (uintptr_t)&pool.bytes[20]) out = (unsigned char *)a - pool.bytes;",
        *["out = *($either(short|int) *)a;"] * w.chance(0.3),
    ]
    lines = [*w.rng.sample(steps, w.pick(1, 2)), *w.rng.sample(uses, 2)]
    return "{\n  " + "\n  ".join([f"uintptr_t a = {start};", *lines]) + "\n}"
