/* Under -fwrapv a result wraps, and the code behind it runs. A division still traps. */
static const char table[4];
int negated(int n) { return -n * 3 + (n << 4); }
int counted(int n) { n++; n += 5; return n; }
int quotient(int n) { return n / -1; } // alarm: signed-overflow
int count(int n) { return 1 << n; } // alarm: invalid-shift
int next(int n) { return n >= 0 && n + 1 < 4 ? table[n + 1] : 0; } // alarm: out-of-bounds
int folded(void) { return table[2147483647 + 2147483647 + 3]; }
