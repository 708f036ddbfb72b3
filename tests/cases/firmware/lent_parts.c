/* What outside code can change of an object of which it gets a part. */
#include <stdint.h>
struct header { uint8_t kind; };
void send(const uint8_t *frame), post(const struct header *header), keep(void *all), poll(void);
extern volatile int choice;
static const uint8_t table[4];
struct queue { struct header header; uint8_t data[4]; uint8_t tail; };
static struct queue lent, later, as_bytes, posted;

int main(void)
{
    for (;;) {
        lent.tail = later.tail = as_bytes.tail = posted.tail = lent.data[0] = 1;
        send(lent.data);
        send(later.data);
        send((const uint8_t *)&as_bytes);
        post(&posted.header);
        poll();
        if (choice == 0) return table[lent.tail] + table[posted.tail]; // proven
        if (choice == 1) return table[lent.data[0]]; // alarm: out-of-bounds
        if (choice == 2) return table[later.tail]; // alarm: out-of-bounds
        if (choice == 3) return table[as_bytes.tail]; // alarm: out-of-bounds
        keep(&later);
    }
}
