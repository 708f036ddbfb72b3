/* An uninitialized flag may have either value, so the branch behind it is checked. */
#include <stdint.h>
#define IN (*(volatile uint32_t *)0x40000034u)
static uint8_t digits[4];
void put(char kind) {
    _Bool wide;
    if (kind == 'l') wide = 1;
    if (!wide) // alarm: uninitialized
        digits[IN & 7] = 0; // alarm: out-of-bounds
}
