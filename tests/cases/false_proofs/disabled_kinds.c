/* An operation whose kind is disabled may fail, and the execution goes on. */
static const int table[4] = {1, 1, 1, 1};
static int sink;
int divided(unsigned d) { d &= 3; sink = 100 / d; return 1 << (d - 1); } // alarm: invalid-shift
int indexed(unsigned i) { i &= 63; sink = table[i]; return 1u << i; } // alarm: invalid-shift
int pointed(unsigned i) { const int *p = table + (i & 7); return 1u << *p; } // alarm: invalid-shift
int read_past(unsigned i) { return 1u << table[i & 7]; } // alarm: invalid-shift
int in_bounds(unsigned i) { return 1u << table[i & 3]; }
