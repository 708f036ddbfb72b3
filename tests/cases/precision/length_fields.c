/* Records with a length field, inside a frame of variable length. */
#include <stddef.h>
#include <stdint.h>

static uint8_t rx[128];
uint8_t rd(void);
static int acc;

void frame(void)
{
    size_t len = rd() & 127;
    for (size_t i = 0; i < len; i++)
        rx[i] = rd();
    size_t at = 0;
    while (len - at >= 2) {
        size_t l = rx[at + 1]; // proven
        at += 2;
        if (l > len - at)
            return;
        for (size_t k = 0; k < l; k++)
            acc ^= rx[at + k]; // proven
        at += l;
    }
}

void frame_by_pointer(void)
{
    int left = rd() & 127;
    const uint8_t *p = rx;
    while (left > 1) {
        int size = p[1]; // proven
        if (size + 2 > left)
            break;
        for (int k = 0; k != size; k++)
            acc ^= p[2 + k]; // proven
        p += size + 2;
        left -= size + 2;
    }
}

void frame_that_forgets_the_header(void)
{
    size_t len = rd() & 127, at = 0;
    while (len - at >= 2) {
        size_t l = rx[at + 1]; // alarm: out-of-bounds
        if (l > len - at)
            return;
        at += 2;
        for (size_t k = 0; k < l; k++)
            acc ^= rx[at + k]; // alarm: out-of-bounds
        at += l;
    }
}

void refill(size_t i) { rx[i & 127] = rd(); }
