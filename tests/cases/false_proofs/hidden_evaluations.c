/* Expressions that run though they stand in a type or a hint, and one that does not run. */
static int level;
static int next(void) { return level++; }

static int length(int n, int a[n--]) { return 10 / n; } // alarm: division-by-zero
static int plain_length(int n, int a[n - 1]) { return 10 / n; }
int parameter(void) { int a[1]; return plain_length(1, a) | length(1, a); }

int dimensions(void)
{
    level = 1;
    char grid[next()][next()];
    return 10 / (int)(sizeof grid[0] - 2); // alarm: division-by-zero
}

int constant_length(void)
{
    const int big = 0x7FFFFFFF, small = 2;
    char fine[small + small];
    char wrapped[big + big + 4]; // alarm: signed-overflow
    return sizeof fine + sizeof wrapped;
}

int aligned(void)
{
    static _Alignas(8) char bytes[8];
    int n = 1;
    (void)__builtin_assume_aligned(bytes, 8, --n);
    return 10 / n; // alarm: division-by-zero
}

int object_size(void)
{
    char bytes[8];
    int n = 0;
    (void)__builtin_object_size(bytes + n++, 0);
    return 10 / n; // alarm: division-by-zero
}

static int boots __attribute__((persistent)) = 1;
int kept(void) { return 10 / boots; } // alarm: division-by-zero

int shared_type(void)
{
    int n = 2;
    __typeof__(int[n--]) a, b;
    return 10 / (n - 1); // alarm: division-by-zero
}

extern void optional(void) __attribute__((weak));
void weak_length(void)
{
    char bytes[optional ? 4 : 1];
    bytes[2] = 0; // alarm: out-of-bounds
}

int reset(void);
int reset(void) __asm__("reset_level");
int reset_level(void) { return level = 0; }
int renamed(void) { level = 1; reset(); return 10 / level; } // alarm: division-by-zero
