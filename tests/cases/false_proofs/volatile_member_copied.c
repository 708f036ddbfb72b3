/* A copy from a volatile member gives any value. */
#include <stdint.h>
#include <string.h>
#define ADDRESS (*(volatile uintptr_t *)0x40020008)
#define DONE (*(volatile uint32_t *)0x40020000)
static struct { int count; volatile uint8_t received[4]; } uart;
static int table[4];
static void start(volatile uint8_t *buffer) { uintptr_t address = (uintptr_t)buffer; ADDRESS = address; }

int main(void)
{
    uint8_t frame[4];
    start(uart.received);
    while (!DONE) {}
    memcpy(frame, (const void *)uart.received, sizeof frame);
    return table[frame[0]]; // alarm: out-of-bounds
}
