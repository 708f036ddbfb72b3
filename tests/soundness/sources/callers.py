"""Libraries whose drivers keep to what the settings and the declarations promise, and no more."""


def _library(w, parameters, places, idioms, driver):
    """Two functions, which `driver` calls as `call` after it has prepared their arguments."""
    for name in ("first_call", "second_call"):
        with w.scope():
            w.places += places
            w.idioms += idioms * 2
            own = "\n  ".join(w.pick(*idioms).replace("\n", "\n  ") for _ in range(2))
            w.declare(f"void {name}({parameters}) {{\n  {own}\n  $block\n}}")
    w.driver += (
        "int main(void) {\n  for (int round = 0; round < 30; round++) {\n"
        "    __typeof__(first_call) *call = absint_choice(2) ? first_call : second_call;\n"
        f"    {driver}\n  }}\n}}\n"
    )


def own_writes(w):
    """The code stores values outside the ranges of its inputs, and reads them back."""
    w.settings["default_float_range"] = [-1.0, 1.0]
    w.settings["inputs"] |= {
        "gauge": [1, 9],
        "first_call.counts": [1, 9],
        "second_call.counts": [1, 9],
    }
    w.declare("extern float level;\nvoid rest(void);")
    # With the qualifier behind the type, the harness feeds them no inputs.
    w.declare("int volatile gauge = 1;\nfloat volatile meter;")
    real = "$either(*a|*b|a[in_byte & 3]|b[in_byte & 3]|level|meter)"
    whole = "$either(gauge|*counts|counts[in_byte & 1]|counts[1])"
    between = "if ($either(0|1)) rest();"
    idioms = [
        f"{real} = $either(1e6f|-5.0f|in_real);\n{between}\nout_real = {real};",
        f"if (in_byte & 1) {real} = 40.0f;\nout_real = {real};",
        f"memcpy($either(a|b), &(float){{7.0f}}, sizeof *a);\nout_real = {real};",
        f"{whole} = $either(0|20|in_small);\n{between}\nout = {whole};",
    ]
    w.driver += "float level;\nvoid rest(void) {}\n"
    driver = (
        "float reals[5] = {1, -1, 0.5f};\n    int wholes[2] = {1, 9};\n"
        "    level = meter = 1, gauge = 1 + absint_choice(9);\n"
        "    call(reals, reals + absint_choice(2), wholes);"
    )
    _library(w, "float *a, float *b, int *counts", [], idioms, driver)


def restricted(w):
    """Every other pointer to what `sole` points to is based on it."""
    w.declare("int *same(int *), *latest(void);\nvoid hold(int *);\nstatic int *copy;")
    based = [
        *["int *$local1 = same(sole);", "hold(sole);\n  int *$local1 = latest();"],
        *["copy = sole;\n  int *$local1 = copy;", "*box = sole;\n  int *$local1 = *box;"],
        *[
            "int *$local1 = (int *)((uintptr_t)sole ^ in_natural / 99);",
            "int *$local1 = in_byte ? sole : apart;",
        ],
    ]
    idioms = [
        f"{{\n  {each}\n  $either1(*sole|*$local1) = $small;\n  $either(*sole|*$local1) = $atom;\n"
        "  out = $either1;\n}"
        for each in based
    ]
    w.driver += (
        "static int *held;\nint *same(int *sole) { return sole; }\n"
        "void hold(int *sole) { held = sole; }\nint *latest(void) { return held; }\n"
    )
    driver = "static int mine = 3, yours = 4, *box;\n    call(&mine, &yours, &box);"
    _library(
        w, "int *restrict sole, int *apart, int **box", ["(*sole)", "(*apart)"], idioms, driver
    )


def raw_floats(w):
    """The bytes from outside often spell a NaN or an infinity."""
    w.declare("struct frame { float scale; uint8_t payload[4]; };\nvoid receive(void *);")
    idioms = [
        "{\n  float $local1;\n  memcpy(&$local1, $either(bytes|words|frame->payload), 4);\n"
        "  out = $local1 == 1;\n}",
        "out = *(const float *)$either(bytes|words|frame->payload) == 1;",
        "{\n  union { uint8_t bytes[4]; uint32_t word; float real; } $local1 = {{0}};\n"
        "  receive($local1.bytes);\n  out = $local1.real == 1;\n}",
        "{\n  union { uint32_t word; float real; } $local1 = {*words};\n"
        "  out = $local1.real == 1;\n}",
        "if (in_byte & 1) memcpy(&frame->scale, $either(bytes|words), 4);\n"
        "out = frame->scale == 1;",
    ]
    w.driver += (
        "static uint32_t raw(void) {\n"
        "  return (uint32_t[]){0x7fc00000, 0x7f800000, 0xff800000, 1}[absint_choice(4)];\n}\n"
        "void receive(void *into) { *(uint32_t *)into = raw(); }\n"
    )
    driver = (
        "uint32_t bytes = raw(), word = raw();\n    struct frame frame = {2};\n"
        "    receive(frame.payload);\n    call((uint8_t *)&bytes, &word, &frame);"
    )
    parameters = "const uint8_t *bytes, const uint32_t *words, struct frame *frame"
    _library(w, parameters, [], idioms, driver)


def escaping_locals(w):
    """A caller could use what it is left with, so ghost code fails where the function ends."""
    w.declare("static int lasting[2];\nint *latest;\nstruct view { int *at; };")
    w.declare("static int *through(int *p) {\n  return p + $either(0|1);\n}")
    choose = "int own[2] = {0}, *p = $condition ? $either(own|own + 1|lasting) : lasting;"
    gone = '/*@ absint_require("invalid-pointer", p != own && p != own + 1); @*/'
    functions = [
        f"int *#(int **to) {{ {choose} {gone} return {w.pick('p', 'through(p)')}; }}",
        f"void #(int **to) {{ {choose} $either(*to|latest) = p; {gone} }}",
        f"struct view #(int **to) {{ {choose} {gone} return (struct view){{p}}; }}",
        f"void #(int **to) {{ {choose} *to = p; out = **to; *to = lasting; }}",
        'int #(int **to) { if ($condition) return 1; /*@ absint_require("uninitialized", 0); @*/ }',
        "void #(int **to) {\n  $block\n}",
    ]
    names = [w.name("entry") for _ in range(3)]
    for name in names:
        w.declare(w.pick(*functions).replace("#", name))
    calls = "".join(f"    if (!absint_choice(3)) {name}(&to);\n" for name in names)
    w.driver += f"int main(void) {{\n  for (int i = 0, *to; i < 30; i++) {{\n{calls}  }}\n}}\n"
