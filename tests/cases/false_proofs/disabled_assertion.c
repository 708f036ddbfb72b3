/* A failing `assert` ends the execution. An annotation vanishes from the build, and ends none. */
#include <assert.h>
#include "absint.h"
static int table[4];
int guarded(unsigned i) { assert(i < 4); return table[i]; }
int annotated(unsigned i) { __absint_assert(i < 4); return table[i]; } // alarm: out-of-bounds
