"""Features aimed at the choice of kinds, and at the code behind a failed check."""

_CAN_GO_ON = ["invalid-shift", "signed-overflow", "out-of-bounds"]


def disabled_kinds(w):
    """Each failure here gives some result on x86-64, and destroys nothing."""
    w.settings["disable"] = w.rng.sample(_CAN_GO_ON, w.pick(1, 2, 3))
    if "out-of-bounds" in w.settings["disable"]:
        w.declare("static const struct { int head[2], tail[6]; } padded = {{1, 2}, {50, -3, 9}};")
        w.idioms.append(
            "{\n  int $local1 = in_byte & 7;\n"
            "  $scalar = padded.head[$local1];\n  out = $local1;\n}"
        )
    failing = [
        "$scalar1 = in_byte & 63;\n$scalar = 1u << $scalar1;\nout = $scalar1;",
        "$scalar1 = in_small;\n$scalar = $scalar1 << $small;\nout = $scalar1;",
        "{\n  int $local1 = in_wide, $local2 = $local1 $either(+|*|-) $positive;\n"
        "  out = $local1;\n  out = (long)$local2 - $local1;\n}",
    ]
    w.idioms += failing
    w.steps.append(w.fill(w.pick(*failing)))


def enabled_kinds(w):
    w.settings["enable"] = w.rng.sample(["unsigned-overflow", "narrowing"], w.pick(1, 2))
    w.declare("static unsigned ticks;\nstatic unsigned char octet;")
    w.scalars += ["ticks", "octet"]
    folded = [
        "if (in_byte & 1) ticks = $either(65536u|~0u|3u) $either(*|+|-) $either(4u|65536u);",
        "if (in_byte & 2) octet = $either(100|200|1000) $either(*|+|/) $positive;",
        "if (in_byte & 4) octet = in_byte ? $either(255|256|300) : 1;",
    ]
    w.idioms += folded
    w.steps += [w.fill(idiom) for idiom in folded]


def unset_values(w):
    """Ghost code chooses what the memory held, so that a run goes on behind the read."""
    w.idioms += [
        "{\n  $either(_Bool|int|unsigned char) $local1 /*@ = absint_choice(2) @*/;\n"
        "  if (in_byte & 1) $local1 = $either(0|1);\n"
        "  if ($either(|!)$local1) {\n    out = 1;\n    $statement\n  }\n}",
        "{\n  $type $local1 /*@ = absint_choice(100) @*/;\n  if (in_byte & 1) $local1 = $small;\n"
        "  $scalar1 = $local1;\n  out = $scalar1;\n}",
        "{\n  int $local1[2] /*@ = {absint_choice(9), 77} @*/;\n  $local1[in_byte & 1] = $small;\n"
        "  $scalar1 = $local1[in_byte & 1];\n  out = $scalar1;\n}",
    ]
    w.steps.append(w.fill(w.pick(*w.idioms[-3:])))
