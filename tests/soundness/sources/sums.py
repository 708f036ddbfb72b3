"""Features aimed at relations among three or more variables, and at products."""


def linear_relations(w):
    """Each ends in a check on a sum, since only an alarm brings polyhedra in."""
    w.declare("static char room[16];")
    checks = ["out = SUM;\nout = 100 / (SUM + $small);", "out = SUM;\nout = room[SUM + $small];"]
    sums = ["$scalar1 + $scalar2 - $scalar3", "$scalar3 - $scalar1 - $scalar2"]
    sums += ["2 * $scalar1 - $scalar3", "3 * $scalar2 - 2 * $scalar1"]
    start = "$scalar1 = $either(0|1|in_small);\n$scalar2 = $scalar3 = in_natural;\n"
    step = "  $scalar1 += $either(1|2|in_natural);\n  $scalar2 -= $either(1|1|2);\n"
    templates = [
        "$scalar3 = $scalar1 + $scalar2;\n$statement\nPROBE",
        "if ($scalar1 + $scalar2 $comparison $scalar3) {\n  $block\nPROBE\n}",
        "if ($scalar1 $comparison ($scalar3 - $scalar2) $either(/ 2|/ 3|>> 1|* 2)) {\nPROBE\n}",
        start + "if ($condition) {\n" + step + "}\nPROBE",
        start + "for (int $local1 = in_natural; $local1 > 0; $local1--) {\n" + step + "}\nPROBE",
        "if (in_byte & 1) {\n" + step + "} else {\n  $scalar3 += $small;\n}\nPROBE",
    ]
    for template in templates:
        w.idioms.append(template.replace("PROBE", w.pick(*checks).replace("SUM", w.pick(*sums))))


def products(w):
    """Each ends in a check on a product or a quotient, since only an alarm brings the facts in."""
    w.declare("static char cells[24];\nstatic int a, b, c;\nstatic float var = 1, gain;")
    w.places += ["a", "b", "c"]
    draw = "a = $input;\nb = $input;\nc = $input;\n"
    limit = "$either(20|23|24|-20|c|c + 3)"
    use = "  $either(a++;|b--;|c = a;|;|;|;)\n  out = a * b;\n  out = cells[a * b];\n}"
    w.idioms += [
        draw + f"if (b && a $comparison {limit} / b) {{\n" + use,
        draw + f"if (b > 0) {{\n  c = {limit} / b;\n  if (a $comparison c) a = c;\n" + use,
        draw + "if (b > 0) {\n  a = (a * b - c) / b;\n  out = c;\n" + use,
        draw
        + "if (a * b <= 24 && c $comparison a) {\n  out = cells[c * b + $either(0|b - 1|b)];\n}",
        draw + "if (b > 0 && a $comparison b) {\n"
        "  c = (a * $either(10|24|c) $either(|+ b / 2|- 3)) / b;\n"
        "  out = cells[c];\n}",
        draw + "if (b > 0 && c >= 0) {\n  a = c / b;\n  out = cells[c - a * b + 20];\n}",
        draw + "if ($either(a * a|a * b) $comparison $constant) {\n  out = a;\n  out = b;\n}",
        "var = in_real;\ngain = in_real;\nif (gain $comparison var && var - 0.5f > 0)\n"
        "  out = cells[(int)(gain / var * 23)];",
        "var += $fraction;\ngain = var / (var + $either(4.f|in_real|gain));\nvar *= 1 - gain;\n"
        "out = cells[(int)(gain * 24)];",
        "gain += in_natural / 20.f * (in_real - gain);\nvar -= $fraction * var;\n"
        "out_real = gain / var;",
    ]


def window_sums(w):
    """Most steps keep the sum and the window together, and some do not."""
    w.declare("static $either(unsigned char|short) window[4];\nstatic unsigned at;")
    w.declare("static $either(int|unsigned|unsigned short|unsigned char) total = $either(0|0|3);")
    slot = "window[$either(at|at|at|at|at & 3|3 - at)]"
    steps = [
        "total -= SLOT;\nSLOT = $local1;\ntotal += " + w.pick("$local1;", "SLOT;"),
        "total += $local1 - SLOT;\nSLOT = $local1;",
        "int $local2 = SLOT;\nSLOT = $local1;\ntotal = total + $local1 - $local2;",
        "total -= SLOT;\nwindow[at++] = $local1;\ntotal += $local1;",
    ]
    lines = w.pick(*steps).replace("SLOT", slot).split("\n")
    if w.chance(0.4):
        slip = w.pick("$local1++;", "at = (at + 1) & 3;", "window[in_byte & 3] = 0;", "total++;")
        lines.insert(w.rng.randint(0, len(lines)), slip)
    body = "\n".join(["int $local1 = $input;", *lines, "at = (at + 1) & 3;"])
    w.steps.append(
        w.fill("{\n" + body + "\nout = total;\nout = 100 / (total - $either(200|5000));\n}")
    )
