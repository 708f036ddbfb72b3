/* What is a race with a handler, and what is not. */
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
void NVIC_EnableIRQ(int);
#define PORT (*(volatile uint32_t *)0x40000034u)
static volatile uint8_t ring[8], head, tail;
static volatile uint64_t uptime;
static atomic_uint events;
static uint32_t builtin, plain, bytes[4];
static struct { uint32_t theirs, mine, both; } counts;
static volatile struct { unsigned theirs : 1, mine : 1; } bits;

void UART_IRQHandler(void)
{
    if ((head + 1) % 8 != tail) {
        ring[head] = PORT;
        head = (head + 1) % 8;
    }
    uptime++;
    events++;
    __atomic_fetch_add(&builtin, 1, __ATOMIC_RELAXED);
    plain = bytes[1] = PORT;
    counts.theirs++, counts.both++;
    bits.theirs = 1;
}

int main(void)
{
    uint32_t copy[4];
    head = tail = 0;
    NVIC_EnableIRQ(5);
    for (;;) {
        if (head != tail) {
            PORT = ring[tail];
            tail = (tail + 1) % 8;
        }
        PORT = uptime; // alarm: data-race
        events--;
        PORT = __atomic_exchange_n(&builtin, 0, __ATOMIC_RELAXED);
        PORT = plain; // alarm: data-race
        PORT = plain;
        counts.mine++;
        counts.both++; // alarm: data-race
        bits.mine = 1; // alarm: data-race
        memcpy(copy, bytes, sizeof copy); // alarm: data-race
    }
}
