"""Libraries whose callers keep their contracts exactly: each buffer is a block of just that size,
so that ASan sees one byte too many."""

_TESTS = "$either(<|<|<|<=|!=)"
_BUFFER_WALKS = [
    "for (size_t i = $either(0|0|1); i + $either(0|1|2) TEST len; i += $either(1|1|2))\n"
    "  out = buf[i + $either(0|0|1|2)];",
    "{\n  const unsigned char *p = buf, *end = buf + len;\n"
    "  while (end - p >= $either(1|2|3)) {\n    out = p[$either(0|1|2)];\n"
    "    p += $either(1|2|1 + p[0] % 2);\n  }\n}",
    "while (len $either(>=|>) $either(1|2)) {\n  out = buf[$either(0|1)];\n"
    "  buf += $either(1|2);\n  len -= $either(1|2);\n}",
    "if (len > $either(0|1|2) && buf[0] % 8u + $either(0|1) TEST len) out = buf[buf[0] % 8u];",
    "if (len >= $either(1|2)) out = buf[len - $either(1|2)];",
    "if (len $either(<=|<|>) size) memcpy(to, buf, len + $either(0|0|1));",
    "if (size > $either(0|1)) to[size - $either(1|2)] = 0;",
    "for (size_t i = 0; 2 * i + $either(0|1) TEST size; i++) to[2 * i + $either(0|1)] = 1;",
]
_STRING_WALKS = [
    "while (*text) {\n  if (*text == 'a'$either(| && text[1])) text++;\n  text++;\n}",
    "for (char c; (c = *text++) $either(!= 0|== 'a'|!= 'b');) out = c;",
    "if (text[0] $either(== 'a'|!= 'a'|> 0)) out = text[$either(1|1|2)];",
    "{\n  size_t n = strlen(text);\n  if (n >= $either(0|1|2)) out = text[n - $either(0|1|2)];\n}",
    'if (!strncmp(text, "ab", $either(1|2|3))) out = text[$either(1|2|3)];',
    "{\n  const char *p = strchr(text, 'b');\n  if (p) out = p[$either(0|1|2)];\n}",
    "if (strlen(text) + $either(0|1) TEST size) strcpy((char *)to, text);",
    "while (is_letter(*text)) text++;\nout = *text;",
]
_RING_STEPS = [
    "if (r->size == 0) return;\nr->data[r->head++] = 1;\n"
    "if (r->head $either(>=|>=|==|>) r->size) r->head = 0;",
    "if (r->size) r->head = (r->head + k) % (r->size + $either(0|0|1));",
    "if (k $either(<|<=) r->size - r->head) r->head += k;",
    "if (r->head $either(<|!=|<=) r->size) out = r->data[r->head];",
    "if (r->size) out = r->data[r->head];",
    "out = r->slots[r->next];\nif (++r->next $either(==|>=|>) 4) r->next = 0;",
    "r->next = k $either(%|%|&) $either(3|4|5);",
    "r->next += 4;\nout = other->slots[other->next];\nr->next -= 4;",
    "if (r->size > r->head + $either(0|1)) r->size--, r->data += $either(0|1);",
    "if (k & 1) *other = *r;",
    "if (k & 2) memset(r, 0, sizeof *r);",
]

_DRIVER = """\
void *malloc(unsigned long);
static unsigned char *exactly(unsigned long size) {
  /* ASan gives a request for nothing one byte, so an empty buffer is the end of that. */
  unsigned char *block = 0;
  while (!block) block = malloc(size ? size : 1);
  block += !size;
  for (unsigned long i = 0; i < size; i++) block[i] = "ab\\1\\2\\7"[absint_choice(5)];
  return block;
}
int main(void) {
  static struct ring rings[2];
  for (int i = 0; i < 2; i++) {
    unsigned long size = absint_choice(4);
    ring_init(&rings[i], exactly(size), size);
  }
  for (int i = 0; i < 30; i++) {
    unsigned long len = absint_choice(6), size = absint_choice(6);
    char *text = (char *)exactly(len + 1);
    struct ring *r = &rings[absint_choice(2)], *other = &rings[absint_choice(2)];
    text[len] = 0;
    switch (absint_choice(5)) {
    case 0: walk(exactly(len), len, exactly(size), size); break;
    case 1: scan(text, exactly(size), size); break;
    case 2: step0(r, other, absint_choice(6)); break;
    case 3: step1(r, other, absint_choice(6)); break;
    default: step2(r, other, absint_choice(6));
    }
  }
}
"""


def exact_buffers(w):
    def body(idioms, count):
        chosen = [each.replace("TEST", _TESTS) for each in w.rng.sample(idioms, count)]
        return " {\n  " + "\n".join(chosen).replace("\n", "\n  ") + "\n}"

    w.settings["contracts"] = {
        "walk.buf": "count(len)",
        "walk.to": "count(size)",
        "scan.text": "string",
        "scan.to": "count(size)",
        "struct ring.data": "count(size)",
    }
    w.declare("struct ring { unsigned char *data; size_t size, head; char slots[4], next; };")
    w.declare("static int is_letter(char c) { return c $either(>= 'a'|== 'a'|!= 'b'); }")
    w.declare(
        "void ring_init(struct ring *r, unsigned char *data, size_t size) {\n"
        "  memset(r, 0, sizeof *r);\n  r->data = data;\n  r->size = size;\n}"
    )
    head = "void walk(const unsigned char *buf, size_t len, unsigned char *to, size_t size)"
    w.declare(head + body(_BUFFER_WALKS, 2))
    w.declare(
        "void scan(const char *text, unsigned char *to, size_t size)" + body(_STRING_WALKS, 1)
    )
    for number in range(3):
        head = f"void step{number}(struct ring *r, struct ring *other, unsigned char k)"
        w.declare(head + body(_RING_STEPS, 1))
    w.driver += _DRIVER
