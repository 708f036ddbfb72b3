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
