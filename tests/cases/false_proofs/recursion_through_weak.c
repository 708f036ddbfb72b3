/* A deep recursion writes to a local of the weak function that it passes through. */
static int walk(int *p, int n);

__attribute__((weak)) int hook(void)
{
    int x = 1;
    walk(&x, 0);
    return 100 / x; // alarm: division-by-zero
}

static int walk(int *p, int n)
{
    if (p) {
        *p = 0;
        return 0;
    }
    return n == 0 ? hook() : walk(0, n - 1);
}

int main(void) { return walk(0, 1000); }
