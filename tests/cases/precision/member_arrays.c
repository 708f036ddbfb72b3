/* A write to an array in one of several records leaves the other members alone. */
#include <stdint.h>

static struct frame { uint8_t last; uint8_t data[8]; } frames[8], spilled[8];

void put(unsigned n, unsigned at, uint8_t byte)
{
    frames[n & 7].data[at & 7] = byte;
    frames[n & 7].last = at & 7;
}

void fill(unsigned n, unsigned count, uint8_t byte)
{
    uint8_t *to = frames[n & 7].data;
    for (unsigned i = 0; i < count && i < 8; i++)
        to[i] = byte;
}

int newest(unsigned n)
{
    struct frame *f = &frames[n & 7];
    return f->data[f->last]; // proven
}

int spill(unsigned n, unsigned at, uint8_t byte)
{
    ((uint8_t *)&spilled[n & 7])[at & 7] = byte;
    return spilled[n & 7].data[spilled[n & 7].last]; // alarm: out-of-bounds
}
