"""Features aimed at the memory model.

ASan does not see a pointer stray within a record, or far from its object, so none here does.
"""


def arrays(w):
    for _ in range(w.pick(1, 2)):
        name, length = w.name("a"), w.pick(2, 3, 4, 5, 8)
        w.declare(f"static $type {name}[{length}] = {{$small, $constant}};")
        w.places += [f"{name}[$index({length})]"] * 2
        templates = [
            "for (int $local1 = 0; $local1 < @; $local1 += $either(1|1|2)) #[$local1] = $atom;",
            "for (int $local1 = 1; $local1 < @; $local1++) #[$local1] = #[$local1 - 1] + $small;",
            "if ($scalar1 >= 0 && $scalar1 < @) {\n  #[$scalar1] = $atom;\n  $block\n"
            "  out = #[$scalar1];\n}",
            "if (#[$index1(@)] $comparison $small) {\n  $block\n  out = #[$index1];\n}",
            "#[$index1(@)] = $input;\n$statement\nout = #[$index1] - #[$index(@)];",
            "for (__typeof__(#[0]) *$local1 = #; $local1 $either(<|!=) # + @; $local1++) {\n"
            "  *$local1 $either(=|+=) $atom;\n}",
            "{\n  int $local1 = 0;\n  while ($local1 < @ - 1 && #[$local1] < $atom) $local1++;\n"
            "  out = #[$local1];\n}",
        ]
        w.idioms += [each.replace("#", name).replace("@", str(length)) for each in templates]
    if w.chance(0.4):
        w.declare("static $type grid[2][3] = {{1, 2}, {$constant}};")
        w.places.append("grid[$index(2)][$index(3)]")
    if w.chance(0.4):
        w.declare("static const $type table[4] = {$constant, $small, $small, $constant};")
        w.idioms.append("$x = table[$index(4)];")


def pointers(w):
    w.declare("static int m = 1, n = $small, row[4] = {$small, $small};")
    w.declare("static int *p = &m, *q = $either(&m|&n|row), **pp = &p, *both[2] = {&m, &n};")
    w.scalars += ["m", "n"]
    w.places += ["(*p)", "(*q)", "(*p)", "(*q)", "(**pp)", "(*both[$index(2)])", "row[$index(4)]"]
    w.idioms += [
        *["$either(p|q|*pp) = $either(&m|&n|p|q|*pp|row + 1);"] * 2,
        *["$either(p|q) = &row[$index(4)];", "pp = $condition ? &p : &q;"],
        *[
            "both[$index(2)] = $either(p|q|&n);",
            "q = $condition ? $either(&m|p) : $either(&n|row);",
        ],
        "if (p $either(==|!=) $either(q|&m|row + 1)) {\n  $block\n}",
        "*p = $input;\n*q = $atom;\nout = *p - $either(*q|m|n);",
        "if (*p $comparison $either(*q|0|n)) {\n  $block\n  out = *p;\n}",
        "{\n  int *$local1 = $condition ? p : 0;\n  $statement\n"
        "  if ($local1) *$local1 = $atom;\n}",
        "{\n  int *$local1 = row + (in_byte & 3), *$local2 = &row[$index(4)];\n"
        "  if ($local1 $comparison $local2) out = $local1 - $local2;\n  out = *$local1;\n}",
        "((unsigned char *)$either(p|&m|row))[$index(4)] = $atom;",
        "p = (int *)(uintptr_t)$either(q|&m);",
    ]


def lifetimes(w):
    w.declare("static int anchor, *kept = &anchor;")
    w.declare("static void keep(int c) {\n  int mine = c;\n  if (c > 6) kept = &mine;\n}")
    w.idioms += [
        *["kept = &anchor;", "if ($condition) *kept = $atom;", "keep($atom);"],
        "{\n  int $local1 = $atom;\n  kept = &$local1;\n  $block\n  out = $local1;\n"
        "  if (in_byte != 3) kept = &anchor;\n}",
        "{\n  int $local1 = ($atom & 3) + 1, $local2[$local1];\n"
        "  for (int i = 0; i < $local1; i++) $local2[i] = i + $atom;\n"
        "  out = $local2[$either(0|$local1 - 1|$local1 / 2|1)];\n}",
    ]


def records(w):
    w.declare(
        """
        struct pair { $type x; $type y; };
        struct record { $type tag; struct pair pair; $type items[3]; short last; };
        static struct record one = {1, {2, 3}}, many[2], *current = &one;
        """
    )
    for owner in ("one.", "many[$index(2)].", "current->"):
        w.places += [owner + "$either(tag|pair.x|pair.y|last)", owner + "items[$index(3)]"]
    w.declare(
        """
        static struct pair swapped(struct pair given) {
          struct pair result = {given.y, given.x};
          given.x = 0;
          return result;
        }
        """
    )
    w.idioms += [
        *["current = $condition ? &one : &many[$index(2)];", "current = $either(&one|many);"],
        *["many[$index(2)] = $either(one|*current);", "$either(one|*current) = many[$index(2)];"],
        *["one.pair = swapped(current->pair);", "current->pair = (struct pair){$atom, $atom};"],
        "{\n  struct record $local1 = *current;\n  $block\n  out = $local1.tag - current->tag;\n}",
        "memset($either(current|&one|many), $either(0|0|1|255|in_byte), sizeof one);",
    ]


def unions(w):
    w.declare(
        """
        static union {
          uint32_t word;
          int32_t number;
          int16_t halves[2];
          uint8_t bytes[4];
          float real;
          struct { unsigned low : 3; int middle : 9; unsigned high : 20; } bits;
        } u[2] = {{$constant}};
        static struct {
          unsigned b1 : 1; int b4 : 4; unsigned b7 : 7; _Bool on : 1; int b17 : 17;
        } fields;
        """
    )
    for owner in ("u[0]", "u[0]", "u[$index(2)]"):
        members = ["$either(word|number)", "halves[$index(2)]", "bytes[$index(4)]"]
        w.places += [f"{owner}.{each}" for each in [*members, "bits.$either(low|middle|high)"]]
    w.places += ["fields.$either(b1|b4|b7|on|b17)"] * 3
    w.idioms += [
        *["u[0].real = $either(in_real|1.5f|-0.0f|in_small);", "u[$index(2)] = u[$index(2)];"],
        "u[0].word $either(&= 0xbfffffff|= in_byte << 22|= 0x3f800000 + in_byte);\n"
        "out_real = u[0].real;",
        "u[0].real = in_small;\nif (u[0].real $comparison 0) out = u[0].word;",
        "fields.$either(b1|b4|b7)$either(++|--);",
        "memset(&fields, $either(0|0|1), $either(1|sizeof fields));",
    ]


def tagged_unions(w):
    """A cheap pass loses track of the pointer, and a later one tells the cases apart."""
    w.declare("static int tagged[2], *chosen_cell = tagged;")
    w.steps.append(
        w.fill(
            """
            {
              union { int *pointer; long number; } value;
              int is_pointer;
              if (in_byte & 1) {
                is_pointer = 1;
                value.pointer = $either(tagged|tagged + 1|in_byte ? chosen_cell : 0);
              } else {
                is_pointer = 0;
                value.number = in_wide;
              }
              if (is_pointer) out = value.pointer[$either(0|1|in_byte & 1|in_byte % 3)];
            }
            """
        )
    )


def byte_copies(w):
    w.declare(
        "static unsigned char bytes[12] = {1, 2, $small};\nstatic short shorts[6] = {-1, 300};"
    )
    w.declare("static int words[3] = {$constant, $constant}, word;")
    w.places += ["bytes[$index(12)]", "shorts[$index(6)]", "words[$index(3)]", "word"]
    some = "(char *)$either(bytes|shorts|words) + $either(0|0|1|2|4|in_byte % 5)"
    size = "$either(1|2|4|8|in_byte % 9|in_byte & 4|in_natural)"
    w.idioms += [
        *[f"memmove({some}, {some}, {size});", f"memset({some}, $atom, {size});"],
        *[f"memcpy(&word, {some}, $either(4|4|2|in_byte & 3));", f"memcpy({some}, &word, 4);"],
        *[f"memcpy(bytes, $either(shorts|words), {size});", f"out = *({some});"],
        f"if (memcmp({some}, {some}, {size}) $comparison 0) {{\n  $block\n}}",
        "out = memchr(bytes, $small, $positive) != 0;",
    ]


def strings(w):
    w.declare('static char text[8] = "$either(|a|12|hello)", line[16] = "$either(|x|-45 z)";')
    w.declare('static const char *const names[3] = {"", "on", "1234567"};')
    some = '$either(text|line|text + 1|"abc"|names[in_byte % 3])'
    literal = '$either("ab"|""|"7"|names[in_byte % 3])'
    w.idioms += [
        *[f"$x = strlen({some});", f"strcpy($either(text|line), {literal});"],
        *["strcpy(line, text);", f"strncpy(text, {literal}, $either(2|7|8|in_natural));"],
        *["text[$index(7)] = $either(0|'a'|in_byte);", "out = $either(text|line)[$index(8)];"],
        *[f"if (strlen(line) < $positive) strcat(line, {literal});", "strncat(line, text, 2);"],
        *[f"out = strcmp({some}, {some}) $comparison 0;", f"out = strncmp({some}, {some}, 2) > 0;"],
        *[
            f"out = atoi({some});",
            f"out = strnlen({some}, $small);",
            f'out = strspn({some}, "a1");',
        ],
        '$scalar = snprintf(text, $either(8|4|1), "$either(%d|%x|a%3d|%c|%05u)", (int)$atom);',
        'out = sprintf(line, "$either(%s|%.2s|<%s>)", text);',
        f"{{\n  const char *$local1 = $either(strchr|strrchr)({some}, $either('a'|'1'|0));\n"
        "  if ($local1) out = *$local1;\n}",
        "{\n  int $local1 = 0;\n  while (text[$local1]) $local1++;\n  out = $local1;\n}",
        "{\n  char *$local1;\n  out = strtol(line, &$local1, 10);\n  out = $local1 - line;\n}",
        "out = $either(toupper|tolower)(in_byte);",
        "if ($either(isdigit|isalpha|isspace)((unsigned char)text[0])) out = text[0];",
    ]


def heap(w):
    w.declare(
        """
        static int *block, *alias, length;
        static struct node { struct node *next; int value; } *head;
        static int *fresh(int count, int value) {
          int *made = malloc(count * sizeof *made);
          if (!made) exit(0);
          for (int i = 0; i < count; i++) made[i] = value;
          return made;
        }
        static void push(int value) {
          struct node *node = malloc(sizeof *node);
          if (!node) return;
          node->next = head;
          node->value = value;
          head = node;
        }
        """
    )
    either = "$either(0|0|length - 1|length / 2|1)"
    w.idioms += [
        *["length = ($atom & 3) + 1;\nblock = fresh(length, $atom);", "alias = block;"] * 2,
        *[f"if (block) block[{either}] = $atom;", f"if (block) $x = block[{either}];"],
        *["if (alias) *alias = $atom;", "if (alias) out = *alias;", "push($atom);", "push($atom);"],
        "if (alias == block && in_byte != 1) alias = 0;\nfree(block);\nblock = 0;",
        "if (block && alias) {\n  *block = $small;\n  *alias = $atom;\n  out = *block;\n}",
        "if (block) {\n  int *$local1 = realloc(block, (length + 1) * sizeof *block);\n"
        "  if (!$local1) exit(0);\n  if (alias == block) alias = 0;\n  block = $local1;\n"
        "  if (in_byte) block[length] = $atom;\n  length++;\n}",
        "length = $positive;\nblock = calloc(length, sizeof *block);",
        "if (head) {\n  struct node *$local1 = head;\n  head = head->next;\n"
        "  $x = $local1->value;\n  free($local1);\n}",
        "for (struct node *n = head; n; n = n->next) $either(out = n->value|n->value++);",
        "if (head && head->next) {\n  head->value = $atom;\n  out = head->next->value;\n}",
    ]


def unset_locals(w):
    w.local_idioms += [_unset_scalar, _unset_aggregate]
    w.declare(
        "static int fetch(int *into) {\n  if ($condition) return 0;\n"
        "  *into = $atom;\n  return 1;\n}"
    )
    w.idioms += [
        "{\n  int unset;\n  if (fetch(&unset) $either(|== 1|>= 0)) out = unset;\n}",
        "{\n  int unset, $local1 = $condition;\n  if ($local1) unset = $atom;\n  $statement\n"
        "  if ($either($local1|$local1|in_byte > 9)) out = unset;\n}",
        "for (int $local1 = 0; $local1 < 2; $local1++) {\n  int unset;\n"
        "  if (!$local1 || in_byte) unset = 1;\n  out = unset;\n}",
    ]


def _unset_scalar(w):
    name = w.name("unset")
    text = w.fill("$type $A;\nif (in_byte $either(> 3|!= 0|<= 255)) $A = $atom;", A=name)
    w.places.append(name)
    return text


def _unset_aggregate(w):
    name = w.name("unset")
    filling = w.pick(
        "for (int i = 0; i < $either(4|4|3|3 + !!in_byte); i++) $A[i] = $atom;",
        "memset($A, 0, $either(sizeof $A|3 * sizeof *$A));\n$A[$index(4)] = 1;",
        "$A[0] = $A[1] = $A[2] = 1;\n$A[in_byte ? 3 : 0] = 2;",
    )
    text = w.fill("$type $A[4];\n" + filling, A=name)
    w.places.append(f"{name}[$index(4)]")
    return text


def linked_records(w):
    """Pointers inside records and arrays, copied whole and byte by byte."""
    w.declare(
        """
        static int left = 1, right = $small;
        static struct cell { short key; int *value; struct cell *next; int own; } ring[3] = {
          {1, &left, ring + 1}, {2, &right, $either(ring|ring + 2)}, {3, &ring[0].own, ring}
        }, *cursor = ring;
        static void *opaque = &left;
        """
    )
    w.scalars += ["left", "right"]
    cell = "$either(cursor|cursor->next|ring|&ring[in_byte % 3]|ring + 2)"
    w.places += [f"({cell})->$either(key|own)", f"(*({cell})->value)", "(*(int *)opaque)"] * 2
    w.idioms += [
        *[f"cursor = {cell};", f"({cell})->next = {cell};", f"*({cell}) = *({cell});"],
        *[
            f"({cell})->value = $either(&left|&right|&cursor->own|opaque);",
            "opaque = cursor->value;",
        ],
        f"memmove({cell}, {cell}, $either(sizeof *ring|16|2));",
        "memcpy(&opaque, &cursor->next->value, sizeof opaque);",
        "for (unsigned i = 0; i < sizeof opaque; i++)\n"
        "  ((char *)&opaque)[i] = ((char *)&cursor->value)[i];",
        f"cursor = (struct cell *)((char *)&({cell})->own - __builtin_offsetof(struct cell, own));",
        f"if (cursor $either(==|!=|<) {cell}) {{\n  $block\n}}",
        "out = cursor - ring;",
    ]


def ring_buffer(w):
    length = w.pick(3, 4, 5, 8)
    w.declare("static $type slots[$A];\nstatic $type put, got, used;", A=length)
    w.places += ["used"] * w.chance(0.3)
    templates = [
        "if (used < @) {\n  slots[put] = $atom;\n  put = (put + 1) % @;\n  used++;\n}",
        "if (used $either(> 0|!= 0)) {\n  $x = slots[got++];\n"
        "  if (got $either(==|>=) @) got = 0;\n  used--;\n}",
        "for (int $local1 = 0; $local1 < used && $local1 < @; $local1++) out = slots[$local1];",
        "out = put - got;\nout = used - put;",
        "if (in_byte == 5) $either(put = got = used|used|got) = 0;",
    ]
    w.idioms += [template.replace("@", str(length)) for template in templates] * 2


def filled_arrays(w):
    """A count says how much of an array has values."""
    w.idioms += [
        "{\n  int unset[6], $local1 = 0;\n"
        "  while ($local1 < $either(6|5|in_natural % 7) && in_byte) {\n"
        "    if ($either(1|1|in_byte)) unset[$local1] = $atom;\n"
        "    $local1 += $either(1|1|1|1 + !in_byte);\n  }\n"
        "  if ($condition) $local1 $either(-= 1|/= 2|+= 0|+= !in_byte);\n"
        "  for (int i = $either(0|1); i $either(<|<|<=) $local1 && i < 6; i++) out = unset[i];\n}",
        "{\n  int unset[5], $local1 = in_byte % 6;\n"
        "  for (int i = $either(0|0|1); i < $local1; i += $either(1|1|2)) unset[i] = i;\n"
        "  $statement\n  if ($local1 > $either(0|1))\n"
        "    out = unset[$either(0|$local1 - 1|$local1 / 2)];\n}",
    ] * 2
