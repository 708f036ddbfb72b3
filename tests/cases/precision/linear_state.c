/* Counters that are kept in step across calls. */
#include <stdint.h>

static uint8_t screen[25 * 40];
static int row, column, cursor;

void put(uint8_t c)
{
    screen[cursor++] = c; // proven
    if (++column == 40) {
        column = 0;
        if (++row == 25)
            row = cursor = 0;
    }
}

static int line, place, offset;

void put_one_line_too_far(uint8_t c)
{
    screen[offset++] = c; // alarm: out-of-bounds
    if (++place == 40) {
        place = 0;
        if (line++ == 25)
            line = offset = 0;
    }
}

static uint8_t arena[512];
static unsigned low, high, spare = sizeof arena;

void take_low(unsigned n)
{
    if (n == 0 || n > spare)
        return;
    arena[low + n - 1] = 0; // proven
    low += n;
    spare -= n;
}

void take_high(unsigned n)
{
    if (n == 0 || n > spare)
        return;
    high += n;
    spare -= n;
    arena[sizeof arena - high] = 0; // proven
}
