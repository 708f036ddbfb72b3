/* The sysroot's BUFSIZ is 1024, and the host's is 8192. */
#include <stdio.h>
static char block[BUFSIZ];
void mark(void) { block[2000] = 0; } // alarm: out-of-bounds
