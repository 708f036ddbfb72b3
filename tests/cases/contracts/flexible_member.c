/* A field counts the elements at the end of a caller's struct. */
#include <stdint.h>

struct packet { uint16_t kind, length; uint8_t data[] __attribute__((counted_by(length))); };

uint8_t last(const struct packet *p)
{
    return p->length ? p->data[p->length - 1] : 0; // proven
}

uint8_t past_last(const struct packet *p)
{
    return p->data[p->length]; // alarm: out-of-bounds
}

void begin(struct packet *p)
{
    p->length = 1;
    p->data[0] = 0; // assumed
}
