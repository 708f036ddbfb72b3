#include "scale.h"

static int history[16];

unsigned ramp(unsigned char from, unsigned char to)
{
    if (from < to && to - from < 16) {
        int gap = to - from;
        history[gap] = 100 / gap;
    }
    return scale(to);
}
