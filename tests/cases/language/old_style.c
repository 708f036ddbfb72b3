/* K&R definitions, implicit int, and calls without a prototype. */
volatile int input;
static table[4] = {1, 2, 3, 0};

static pick(index) { return table[index]; }

static pick_faulty(index) { return table[index]; } // alarm: out-of-bounds

static long scaled(small, factor)
char small;
float factor;
{
    return small * factor;
}

/* The argument arrives as an int, and the definition narrows it. */
static share(parts) unsigned char parts; { return 100 / parts; }

static share_faulty(parts) unsigned char parts; { return 100 / parts; } // alarm: division-by-zero

main()
{
    register i;
    auto total = 0;
    for (i = 0; i < 4; i++)
        total += pick(i); // proven
    total += scaled('a', 2.0) + later(3) + share(257);
    if (input)
        pick_faulty(4);
    if (input)
        share_faulty(256);
    return total;
}

later(n) { return 6 / n; }
