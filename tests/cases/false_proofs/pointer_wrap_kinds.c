/* Addresses wrap around, so comparing a pointer that may be far from its object bounds nothing. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
static char buffer[16];
static uint32_t words[8];

void below(size_t n) { char *end = buffer + 16; if (end - n >= buffer) memset(buffer, 0, n); } // alarm: out-of-bounds
void stored(size_t n) { char *q = buffer + n; if (q <= buffer + 16) memset(buffer, 0, n); } // alarm: out-of-bounds
void subtracted(size_t n) { char *q = buffer + n; if (q - buffer <= 16) memset(buffer, 0, n); } // alarm: out-of-bounds
void scaled(size_t n) { if (words + n == words + 2) buffer[n] = 0; } // alarm: out-of-bounds
void wrap_test(size_t n) { if (buffer + 4 + n < buffer + 4) buffer[16] = 0; } // alarm: out-of-bounds
void outside(char *p, size_t n) { if (p + n <= p + 16) memset(buffer, 0, n); } // alarm: out-of-bounds

void sane(uint32_t n) { if (buffer + n <= buffer + 16) memset(buffer, 0, n); }
void sane_below(uint8_t n) { char *end = buffer + 16; if (end - n >= buffer) memset(buffer, 0, n); }
void by_distance(size_t n) { char *p = buffer + 4; if (n <= (size_t)(buffer + 16 - p)) memset(p, 0, n); }
void walk(unsigned n) { if (n <= 16) for (char *p = buffer; p < buffer + n; p++) *p = 0; }
void walk_block(unsigned short n)
{
    char *block = malloc(n);
    if (block)
        for (char *p = block; p < block + n; p++)
            *p = 0; // proven
    free(block);
}
size_t length(const char *text) { const char *p = text; while (*p) p++; return p - text + 1; }
