/* The tag tells whether the union holds a pointer. That pointer is then misused. */
volatile long input = 1;
static int table[4], *kept = table;
union value { int *pointer, **holder; long number; };

static void past_the_end(void)
{
    union value v;
    int is_pointer;
    if (input) { is_pointer = 1; v.pointer = table; } else { is_pointer = 0; v.number = input; }
    if (is_pointer)
        v.pointer[4] = 0; // alarm: out-of-bounds
}

static int never_set(void)
{
    union value v;
    int is_pointer, unset[4];
    if (input) { is_pointer = 1; v.pointer = unset; } else { is_pointer = 0; v.number = input; }
    return is_pointer ? *v.pointer : 0; // alarm: uninitialized
}

static int cleared(void)
{
    union value v;
    int is_pointer;
    if (input) { is_pointer = 1; v.holder = &kept; } else { is_pointer = 0; v.number = input; }
    if (is_pointer)
        *v.holder = 0;
    return *kept; // alarm: null-dereference
}

int main(void)
{
    switch (input) {
    case 1: past_the_end(); return 0;
    case 2: return never_set();
    default: return cleared();
    }
}
