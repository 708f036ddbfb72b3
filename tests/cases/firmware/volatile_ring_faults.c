/* Rings whose index is stored one too large, and one that is not. */
#include <stdint.h>
#define DATA (*(volatile uint8_t *)0x40004404u)
static uint8_t ring[28];
static volatile uint8_t masked, compared, sound;
static struct queue { volatile uint8_t head, tail; uint8_t data[12]; } queue;

static void put(struct queue *q, uint8_t byte)
{
    uint8_t next = (q->head + 1) % sizeof q->data;
    if (next != q->tail) { q->data[q->head] = byte; q->head = next; }
}

void USART2_IRQHandler(void)
{
    uint8_t next = compared + 1;
    if (next > 28) next = 0;
    compared = next;
    masked = (masked + 1) & 31;
    next = sound + 1;
    if (next == 28) next = 0;
    sound = next;
    put(&queue, DATA);
}

int main(void)
{
    for (;;) {
        DATA = ring[masked]; // alarm: out-of-bounds
        DATA = ring[compared]; // alarm: out-of-bounds
        DATA = ring[sound];
        if (queue.tail != queue.head) {
            DATA = queue.data[queue.tail];
            queue.tail = (queue.tail + 1) % 12;
        }
    }
}
