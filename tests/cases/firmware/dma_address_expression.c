/* The address reaches the register through a sum. */
#include <stdint.h>
#define ADDRESS (*(volatile uintptr_t *)0x40020008)
#define DONE (*(volatile uint32_t *)0x40020000)
static uint8_t received[8];
static int table[4];

int main(void)
{
    ADDRESS = (uintptr_t)received + 4;
    while (!DONE) {}
    return table[received[4]]; // alarm: out-of-bounds
}
