/* Counters that one function steps and wraps in place. */
#include <stdint.h>
#define DATA (*(volatile uint8_t *)0x40004404u)
static uint8_t ring[12];
static volatile uint8_t head, tail, count, late, spied, twice, upset;
static void step_twice(void) { if (++twice >= 12) twice = 0; DATA = ring[twice]; } // alarm: out-of-bounds

void USART2_IRQHandler(void)
{
    ring[head] = DATA; // assumed
    if (++head == 12) head = 0;
    if (count < 11) count++;
    ring[late] = 0; // alarm: out-of-bounds
    if (late++ == 12) late = 0;
    if (++spied == 12) spied = 0;
    step_twice();
    upset = 12;
}

int main(void)
{
    for (;;) {
        DATA = ring[tail]; // assumed
        tail++;
        if (tail >= 12) tail = 0;
        if (count > 0) count--;
        DATA = ring[count]; // assumed
        step_twice();
        if (++upset >= 12) upset = 0;
        DATA = ring[upset]; // alarm: out-of-bounds
    }
}

uint8_t peek(void) { return ring[spied]; } // alarm: out-of-bounds
