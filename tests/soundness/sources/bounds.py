"""Features aimed at bounds that lie inside an object, or at the end of the address space."""


def wrapping_guards(w):
    # UBSan would stop at a sum that leaves an array which it can see.
    w.declare("static $either(char|int|short) zone[8], *area = zone;\nstatic size_t span;")
    lengths = ["in_small", "in_wide", "in_byte", "(unsigned)in_wide", "(size_t)in_natural << 62"]
    guards = [
        *["if (area + span $either(<=|<) area + 8)", "if (area + 8 - span >= area)"],
        *["if (area + 2 + span $either(<|==|!=) area + 2)", "if ((area + span) - area <= 8)"],
        "__typeof__(area[0]) *$local1 = area + span;\n  if ($local1 $comparison area + $small)",
    ]
    idioms = [
        f"{{\n  span = {w.pick('in_small', '$atom', *lengths)};\n  {guard}\n"
        "    out = $either(span|span > 8|area[span & 7]);\n}"
        for guard in guards
    ]
    w.idioms += idioms
    w.steps.append(w.fill(w.pick(*idioms)))


def _inside(first, size, array):
    """Ghost code, since ASan only knows the bounds of whole objects."""
    offset = f"(unsigned long)((char *)({first}) - (char *)({array}))"
    holds = f"{offset} < sizeof({array}) && {offset} + {size} <= sizeof({array})"
    return f'/*@ absint_require("out-of-bounds", {holds}); @*/'


def inner_arrays(w):
    w.declare(
        """
        struct header { int kind, length, check; };
        struct item { int id; char name[4]; };
        static struct { int before[4], rx[$either(2|3)], after[4]; } port, *open = &port;
        static struct { struct item items[2], spare[2]; } list;
        static union { short part[3]; short whole[12]; } overlay;
        static int sheet[4][3], (*rows)[3] = sheet;
        """
    )
    arrays = [
        *[("int", "port.rx", "port.rx"), ("int", "open->rx", "port.rx")],
        *[("int", "&port.rx[0]", "port.rx"), ("short", "overlay.part", "overlay.part")],
        *[("int", "sheet[1]", "sheet[1]"), ("int", "&sheet[2][0]", "sheet[2]")],
        *[("int", "rows[1]", "sheet[1]"), ("int", "&sheet[0][0]", "sheet")],
        *[("char", "list.items[1].name", "list.items[1].name"), ("char", "port.rx", "port.rx")],
    ]
    step = "$either1(0|1|in_byte & 1|in_byte % 3|in_byte & 3|in_byte % 5|in_byte % 3 - 1)"
    idioms = []
    for element, start, array in arrays:
        head = f"{{\n  {element} *$local1 = ({element} *){start};\n  int $local2 = {step};\n  "
        one = _inside("$local1 + $local2", "sizeof *$local1", array)
        many = _inside("$local1", "($local2 + 1) * sizeof *$local1", array)
        idioms += [
            f"{head}{one} $either(out = $local1[$local2]|$local1[$local2] = 1);\n}}",
            f"{head}{many} memset($local1, 0, ($local2 + 1) * sizeof *$local1);\n}}",
        ]
    member = "((struct header *)port.rx)->$either1(kind|length|check)"
    item = "{\n  struct item *$local1 = list.items + (in_byte $either(& 1|% 3|& 2));\n  "
    idioms += [
        f"if (in_byte & 1) {{\n  {_inside('&' + member, 4, 'port.rx')} out = {member};\n}}",
        f'{item}{_inside("$local1", 8, "list.items")} strcpy($local1->name, "x");\n}}',
        f"{item}{_inside('$local1', 8, 'list.items')} out = $local1->name[1];\n}}",
    ] * 2
    w.idioms += w.rng.sample(idioms, 8)
    w.steps.append(w.fill(w.pick(*idioms)))
