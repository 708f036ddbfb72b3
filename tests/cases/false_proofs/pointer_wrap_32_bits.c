/* With 32-bit addresses, a 32-bit length is enough to wrap. */
#include <stdint.h>
#include <string.h>
static char buffer[16];
void any(uint32_t n) { if (buffer + n <= buffer + 16) memset(buffer, 0, n); } // alarm: out-of-bounds
void sane(uint16_t n) { if (buffer + n <= buffer + 16) memset(buffer, 0, n); }
