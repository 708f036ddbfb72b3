/* A switch that jumps into the middle of a loop. */
volatile int input;
static char from[11], to[11], short_to[10];

static void copy(char *d, const char *s, int count)
{
    int n = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *d++ = *s++; // proven
    case 3:      *d++ = *s++; // proven
    case 2:      *d++ = *s++; // proven
    case 1:      *d++ = *s++; // proven
            } while (--n > 0);
    }
}

static void copy_faulty(char *d, const char *s, int count)
{
    int n = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *d++ = *s++; // proven
    case 3:      *d++ = *s++; // proven
    case 2:      *d++ = *s++; // proven
    case 1:      *d++ = *s++; // alarm: out-of-bounds
            } while (--n > 0);
    }
}

int main(void)
{
    copy(to, from, 11);
    if (input)
        copy_faulty(short_to, from, 11);
    return 0;
}
