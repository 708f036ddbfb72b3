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


def tagged_records(w):
    """Members that go with a tag, written and read through indices that may move in between."""
    w.declare(
        """
        static int target = 1;
        static struct item { int kind; union { long number; int *link; } as; short scale; }
          items[4], rates[4], spare;
        static unsigned at, other;
        static void keep(struct item *into, struct item from) { *into = from; }
        static int look(const struct item *item) {
          return item->kind == 1 ? *item->as.link : item->kind == 2 ? 100 / item->scale : 0;
        }
        """
    )
    places = ["items[at & 3]"] * 3 + ["items[other & 3]", "items[1]", "spare"]
    moves = ["at++;", "other = in_byte;", "at = in_byte;", "other = at;", "$scalar = $small;"]
    fillings = [
        ["@.kind = 1;", "@.as.link = &target;"],
        ["@.kind = 2;", "@.scale = $positive;", "@.as.number = in_byte;"],
        ["@.kind = 0;", "@.as.number = $small;", "@.scale = 0;"],
    ]
    for filling in fillings * 2:
        lines = w.rng.sample(filling, len(filling))
        if w.chance(0.2):
            lines.insert(1, w.pick(*moves, "if (in_byte == 3) at++;"))
        w.idioms.append("\n".join(lines).replace("@", w.pick(*places)))
    for template in [
        *[
            "out = look(&@);",
            "if (@.kind == 2) out = @.scale;",
            "if (@.kind != 1) out = @.as.number;",
        ],
        *[
            "@ = #;",
            "keep(&@, #);",
            "memmove(&@, &#, sizeof spare);",
            "memset(&@, 0, sizeof spare);",
        ],
        "if (@.kind == 2) {\n  " + w.pick(*moves, "#.scale = 0;") + "\n  out = @.scale;\n}",
        "{\n  struct item copy = @;\n  if (copy.kind == 2) out = 100 / copy.scale;\n}",
        "{\n  struct item *p = &@;\n  if (p->kind == 1) out = *p->as.link;\n  out = p->kind;\n}",
    ]:
        w.idioms.append(template.replace("@", w.pick(*places)).replace("#", w.pick(*places)))
    w.idioms += [*moves, *w.idioms[-16:]]
    w.steps += [
        "out = look(&items[in_byte & 3]);",
        f"at = in_byte;\nrates[at & 3].kind = 2;\nat += {w.pick(0, 1)};\nrates[at & 3].scale = 3;",
        "other = in_byte;\nif (rates[other & 3].kind == 2) out = 9 / rates[other & 3].scale;",
    ]


def owned_blocks(w):
    """Slots that each own a block, unless a statement shares one or clears the wrong slot."""
    w.declare("static int *owned[3];\nstatic unsigned slot;")
    w.idioms += [
        *["slot = in_byte % 3;", "if (!owned[slot]) owned[slot] = calloc(1, sizeof(int));"] * 3,
        *["free(owned[slot]);\nowned[slot] = 0;", "if (owned[slot]) out = *owned[slot];"] * 2,
        "{\n  int *taken = owned[slot];\n  owned[slot] = 0;\n  slot = 1;\n  free(taken);\n}",
    ]
    w.steps += [
        "slot = in_byte % 3;\nif (!owned[slot]) owned[slot] = calloc(1, sizeof(int));",
        "slot = in_byte % 3;\nif (owned[slot]) out = *owned[slot];",
        "if (in_byte & 1) {\n  free(owned[slot]);\n  owned[slot] = 0;\n}",
        w.pick(
            "owned[slot] = owned[in_byte % 3];",
            "owned[0] = owned[1] = calloc(1, sizeof(int));",
            "memmove(owned, owned + 1, 2 * sizeof *owned);",
            "free(owned[slot]);\nslot = in_byte % 3;\nowned[slot] = 0;",
            "{\n  int *p = owned[0];\n  owned[0] = 0;\n  owned[slot] = p;\n  free(p);\n}",
            "out = slot;",
        ),
    ]


def terminated_lines(w):
    """Terminators at varying places, with writes around them. ASan sees a walk past the end."""
    w.declare("static char line[8];\nstatic unsigned char used;")
    filling = [
        "memset(line, 'a', sizeof line);",
        "for (int i = 0; i < 8; i++) line[i] = in_byte | 1;",
    ]
    changes = [
        *["line[used / 2] = 0;", "if (used) line[used - 1] = ' ';", "used = in_byte & 7;"] * 2,
        *["line[in_byte & 7] = 'b';", "line[used / 2] = ' ';", "if (used < 7) used++;", ""],
    ]
    uses = [
        *["out = strlen(line);", "out = strlen(line + used);", "out = strlen(line + used / 2);"],
        *[
            "for (char *p = line; *p; p++) out = p - line;",
            "for (int i = 0; line[i]; i++) out = i;",
        ],
        'for (char *t = strtok(line, " "); t; t = strtok(0, " ")) out = t - line + strlen(t);',
        "{\n  char *p = strchr(line, 32);\n  if (p) *p = 0;\n  if (p) out = strlen(p + 1);\n}",
    ]
    for _ in range(3):
        ending = "used = in_byte & 7;\nline[used] = 0;"
        w.idioms += ["\n".join([w.pick(*filling), ending, w.pick(*changes), w.pick(*uses)])] * 3
    w.idioms.append(
        "{\n  char unset[8];\n  unsigned n = in_byte % 7;\n"
        "  memset(unset + $either(0|0|0|1), 'c', n);\n"
        "  unset[n $either(||+ !in_byte)] = 0;\n  for (char *p = unset; *p; p++) out = *p;\n}"
    )


def byte_loops(w):
    """Scalars that are copied and swapped in pieces, some of them only in part."""
    w.declare(
        """
        static int first = 1, second = 2;
        static struct parcel { int *link; int number; } one = {&first, 1}, two = {&second, 700};
        static void carry(void *to, const void *from, int size) {
          for (int i = 0; i < size; i++) ((char *)to)[i] = ((const char *)from)[i];
        }
        static void exchange(void *a, void *b, int size) {
          for (unsigned char *p = a, *q = b, t; size--; p++, q++) t = *p, *p = *q, *q = t;
        }
        """
    )
    w.idioms += [
        *["carry(&one, &two, sizeof one);", "exchange(&one, &two, 12);", "out = *one.link;"],
        *["two.number = in_byte * $either(2|3|300);", "one.number = 250 + in_byte % 9;"] * 2,
        *["two.link = in_byte ? &first : &second;", "out = one.number;\nout = two.number;"],
        "$either(carry|exchange)(&one.number, &two.number, $either(1|2|4));\nout = one.number;",
        "two.number = 255 + in_byte % 2;\ncarry(&one.number, &two.number, 1);\n"
        "two.number = 255 + in_byte % 2;\n"
        "carry((char *)&one.number + 1, (char *)&two.number + 1, 3);\nout = one.number;",
    ] * 2
