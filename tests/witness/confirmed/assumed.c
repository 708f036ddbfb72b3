/* These fail only for what no witness may use. */
#include <math.h>
struct gauge { int divider; };
static const int table[4];

void gauge_init(struct gauge *g, int fine) { g->divider = fine ? 3 : -3; }
int gauge_read(const struct gauge *g) { return 100 / g->divider; } // unconfirmed
int ranged(int n) { return 100 / (n * n % 1000 - 24); } // unconfirmed
int assembly(void) { int x = 1; __asm__("inc %0" : "+r"(x)); return 100 / x; } // unconfirmed
int last_digit(void) { return 100 / (sin(1.0) != 0.8414709848078965); } // unconfirmed

int behind_an_error(unsigned char n)
{
    int x = table[n * n % 1000 == 24 ? 4 : 0]; // fails in C too with: behind_an_error(n = 32)
    return x + 100 / (n * n % 1000 != 24); // unconfirmed
}
