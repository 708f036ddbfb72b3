/* An operand that ends the program, waits or frees may run after the others, or before them. */
#include <stdlib.h>

static int nonzero(int x) { if (!x) exit(1); return 0; }
static int wait_for(int x) { while (!x) {} return 0; }
static int both(int a, int b) { return a | b; }
static int inverse(int x) { return 100 / x; } // alarm: division-by-zero

int operand(void) { return nonzero(0) + 1; }
static int guarded(int x) { return both(nonzero(x), 100 / x); } // alarm: division-by-zero
static int waited(int x) { return both(wait_for(x), 100 / x); } // alarm: division-by-zero
static int called(int x) { return both(nonzero(x), inverse(x)); }
static int inline_exit(int x) { return both(x ? 0 : (abort(), 0), 100 / x); } // alarm: division-by-zero
static int returned(int x) { return both(({ if (!x) return 0; 0; }), 100 / x); } // alarm: division-by-zero
static int sequenced(int x) { return nonzero(x), 100 / x; }

int each(int which)
{
    switch (which) {
    case 0: return guarded(0);
    case 1: return waited(0);
    case 2: return called(0);
    case 3: return inline_exit(0);
    case 4: return returned(0);
    default: return sequenced(0);
    }
}

static int release(int *p) { free(p); return 0; }
static int peek(const int *p) { return *p; } // alarm: invalid-pointer
int freed(void)
{
    int *p = calloc(1, sizeof *p);
    return p ? both(peek(p), release(p)) : 0;
}

int limit;
int unknown(void);
static int get_limit(void) { return limit; }
static int first(int a, int b) { return a; }
int outside(void) { limit = 1; return 100 / first(get_limit(), unknown()); } // alarm: division-by-zero
