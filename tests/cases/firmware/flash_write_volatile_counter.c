/* A whole program that writes flash, in a loop whose counter is a volatile local. */
#include <stdint.h>
#define STATUS (*(volatile uint32_t *)0x4002200Cu)
uint8_t slot;
uint16_t readings[50];
static void program_page(uint32_t page) {
    for (volatile uint32_t offset = 0; offset < 64; offset += 2) *(volatile uint16_t *)(page + offset) = 0xFFFF;
}
int main(void) {
    for (;;) {
        if (STATUS & 2) program_page(0x08007C00u);
        readings[slot] = 1;
        if (++slot >= 50) slot = 0;
    }
}
