"""Features aimed at small sets of values, known bits and the flags of a word."""


def sparse_values(w):
    codes = ", ".join(str(w.pick(0, 1, 3, 8, 16, 17, 84, 129, 255, -2, -128)) for _ in range(6))
    w.declare(f"static const short codes[6] = {{{codes}}};")
    mask = "$either(1|2|5|6|0x11|0x30|0x81|0xf0|0x155|~3|~0x10)"
    templates = [
        "$x = codes[$index(6)];",
        "$x = $x @ MASK;",
        "$x = (in_byte & MASK) @ $atom;",
        "$x = codes[$index(6)] $either(+|-|*|/|%|&|^) codes[$index(6)];",
        "$x = $either(1u|5u|0x612u) $either(<<|>>) ($atom & $either(3|7|31));",
        "if (($x1 @ MASK) $comparison $either(0|0|1|2|16|$small)) {\n  out = $x1;\n  $block\n}",
        "$x1 &= $x1 - 1;",
        "if ($x1 & $x2) {\n  out = $x1;\n  out = $x2;\n}",
        "if ($x1 >> $small & 1) out = $x1;\nelse out = $x1;",
        "$x1 = in_byte & 15;\nif (0x612 >> $x1 & 1) out = $x1;",
        "if ($x1 != $small && $x1 != $small) out = $x1;",
        "if ($x1 == $constant || $x1 == $constant || $x1 == $small) out = $x1 @ $x;",
        "for (unsigned $local1 = $atom; $local1; $local1 $either(/= 10|>>= 3)) $scalar++;",
    ]
    for template in templates:
        w.idioms.append(template.replace("MASK", mask).replace("@", w.pick("&", "&", "|", "^")))


def flag_words(w):
    w.declare("static $either(unsigned char|unsigned|short) word;")
    w.places.append("word")
    for bit in w.rng.sample([1, 2, 8, 16, 64, 128], 4):
        guarded = w.name("guarded")
        w.declare(f"static int {guarded};")
        w.idioms += [
            f"{guarded} = $input;\nif ({guarded} > 0) word |= {bit};\nelse word &= ~{bit};",
            w.pick(f"word ^= {bit};", f"word &= ~{bit};", f"word |= in_byte & {bit};"),
        ]
        w.steps.append(w.fill(w.idioms[-2]))
        w.steps.append(w.fill(f"$statement\nif (word & {bit}) out = 100 / {guarded};"))
