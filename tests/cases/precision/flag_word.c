/* Several flags in one word, each of which guards a value. */
#include <stdint.h>

enum { HAS_PERIOD = 1, HAS_SLOT = 4, HAS_SHIFT = 0x10, HAS_BUFFER = 0x100, BUSY = 0x200, HAS_GAIN = 0x8000 };

int next(void);
static uint16_t valid;
static int period, slot = -1, shift = 99, gain, table[8], *buffer;
volatile int out;

int main(void)
{
    for (;;) {
        int x = next();
        switch (next()) {
        case 0:
            period = x;
            if (x > 0)
                valid |= HAS_PERIOD;
            else
                valid &= ~HAS_PERIOD;
            break;
        case 1:
            valid &= ~HAS_SLOT;
            slot = x;
            if (x >= 0 && x < 8)
                valid |= HAS_SLOT;
            break;
        case 2:
            shift = x & 15;
            valid |= HAS_SHIFT;
            break;
        case 3:
            buffer = table;
            valid = valid | HAS_BUFFER;
            break;
        case 4:
            gain = x;
            if (x)
                valid |= HAS_GAIN; /* and it stays set for a later 0 */
            break;
        default:
            valid ^= BUSY;
        }
        if (valid & HAS_PERIOD)
            out = 1000 / period; // proven
        if ((valid & (HAS_SLOT | HAS_SHIFT)) == (HAS_SLOT | HAS_SHIFT))
            out = table[slot] >> shift; // proven
        if (valid >> 8 & 1)
            out = *buffer; // proven
        if (valid & HAS_GAIN)
            out = 1000 / gain; // alarm: division-by-zero
    }
}
