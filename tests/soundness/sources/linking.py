"""Features aimed at what the compiler, the linker and the start-up code decide."""


def evaluation_order(w):
    """GCC and Clang take operands in different orders, so either may build the program."""
    w.compiler = w.pick("gcc", "gcc", "clang")
    w.declare("static int level = $small, marks[4];")
    w.scalars.append("level")
    for name in ("shift_level", "swap_level"):
        w.declare(
            f"static int {name}(void) {{\n  int old = level;\n  $either(level|level|$scalar) = "
            "$either($small|in_small|level / 2 + 1);\n  return $either(old|old|level|$small);\n}"
        )
    w.declare("static int difference(int a, int b) {\n  return a - b;\n}")
    operand = "$either(shift_level|swap_level)()"
    idioms = [
        *[f"out = difference({operand}, {operand});", f"out = difference(level, {operand});"],
        *[f"out = difference({operand}, $x);", f"out = $x $either(+|-|<) {operand};"],
        *[f"marks[level & 3] $either(=|+=) {operand};\nout = marks[$index(4)];"],
        *[f"level $either(+=|-=) {operand};", f"out = {operand} - level * 2;"],
        f"{{\n  int $local1[2] = {{{operand}, level}};\n  out = $local1[1];\n}}",
    ]
    w.idioms += [f"level = $small;\n{idiom}\nout = level;" for idiom in idioms]
    w.steps.append(w.fill(w.pick(*w.idioms[-len(idioms) :])))


def _stage(w, head):
    w.declare(f"{head} {{\n  out = stage;\n  stage = $constant;\n  $block(1)\n}}")


def start_and_exit(w):
    w.declare("static int stage = $small;")
    w.scalars.append("stage")
    for _ in range(w.pick(2, 3, 4)):
        name = w.name("phase")
        if w.chance(0.7):
            when = w.pick("constructor", "constructor", "destructor")
            priority = w.pick("", "(101)", "(102)", "(200)")
            _stage(w, f"__attribute__(({when}{priority})) static void {name}(void)")
        else:
            _stage(w, f"static void {name}(void)")
            section = w.pick(".init_array", ".fini_array", ".init_array.00150")
            place = f'__attribute__((used, section("{section}")))'
            w.declare(f"static void (*{name}_entry)(void) {place} = {name};")
    _stage(w, "static void at_end(void)")
    _stage(w, "static void on_end(int status, void *unused)")
    w.steps.append(w.pick("atexit(at_end);", "on_exit(on_end, 0);"))
    w.idioms += ["if ($condition) exit(0);", "stage = $atom;"]


def section_tables(w):
    w.declare("struct command { int code, *value, (*run)(void); };\nstatic int setting;")
    w.scalars.append("setting")
    for _ in range(w.pick(1, 2, 3)):
        w.declare(
            """
            static int $A(void) {
              setting = $constant;
              $block(1)
              return $small;
            }
            static struct command $B __attribute__((used, aligned(8), section("commands"))) =
              {$constant, $either(&setting|&setting|&setting|0), $A};
            """,
            B=w.name("entry"),
            A=w.name("run"),
        )
    w.declare("extern struct command __start_commands[], __stop_commands[];")
    walk = (
        "for (struct command *c = __start_commands; c < __stop_commands; c++) {\n"
        "  $either(out = c->code|*c->value = c->code|c->code = 9);\n"
        "  if (in_byte & 1) out = c->run();\n}\nout = setting;"
    )
    w.idioms.append(walk)
    w.steps.append(w.fill(walk))


def weak_symbols(w):
    w.declare("int standard(void) {\n  return $small;\n}")
    alias = 'int chosen(void) __attribute__((weak, alias("standard")));'
    w.declare(w.pick(alias, alias, "__attribute__((weak)) int chosen(void) {\n  return 1;\n}"))
    w.declare("__attribute__((weak)) $either(|const) int tuning = $small;")
    w.idioms += ["$scalar = chosen();", "$scalar = tuning;", "out = standard();"]
    w.steps.append("out = chosen();")
    if w.chance(0.7):
        w.other_file += "int tuning = 77;\nint chosen(void) { return absint_choice(40); }\n"


def recursion_with_locals(w):
    """A deep call writes to a local of a function that the recursion passes through."""
    w.declare(
        """
        static int dive(int *p, int n);
        $A int detour(int n) {
          int own = $small, pair[2] = {1, 2};
          dive($either(&own|&own|pair + 1), n);
          out = pair[1];
          return own;
        }
        static int (*onward)(int) = detour;
        static int dive(int *p, int n) {
          if (n > 0) return dive(p, n - 1);
          if (!p) return $either(detour|detour|onward)($either(0|1|9));
          *p = $constant;
          return 0;
        }
        """,
        A=w.pick("__attribute__((weak))", "static"),
    )
    w.steps.append(w.fill("out = dive(0, $either(0|3|9|in_byte));"))
