/* One solver serves a whole recursive component. */
volatile int choice;
static int level, table[4];
static int a(void), b(void), c(void), d(void), e(void);
static int a(void) { if (choice) return b(); if (choice) return d(); return choice ? a() : 0; }
static int b(void) { if (choice) return c(); if (choice) return e(); return choice ? b() : 1; }
static int c(void) { if (choice) return d(); if (choice) return a(); return choice ? c() : 2; }
static int d(void) { if (choice) return e(); if (choice) return b(); return choice ? d() : 3; }
static int e(void) { if (choice) return a(); level = 4; return choice ? c() : 0; }

int main(void)
{
    table[a() & 3] = 1;
    return table[level]; // alarm: out-of-bounds
}
