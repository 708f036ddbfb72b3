/* compiledb gives one entry for `gcc a.c b.c`. This file is among its arguments, so the -D applies. */
#ifndef SLOTS
#define SLOTS 64
#endif
static char slots[SLOTS];
void mark(void) { slots[8] = 1; } // alarm: out-of-bounds
