/* A script names flash and RAM, but neither the peripherals nor the factory's data. */
#include <stdint.h>
static uint8_t slot = 1;
static const uint8_t table[2];
static struct config { int rate; } *config;
uint32_t stack_top(void) { return *(const uint32_t *)0; }
uint32_t serial(void) { return *(const uint32_t *)0x10000060u; }
uint32_t past_flash(void) { return *(const volatile uint32_t *)0x8000u; } // alarm: invalid-pointer
uint32_t nowhere(void) { return *(const uint32_t *)0x60000000u; } // alarm: invalid-pointer
int rate(void) { return config->rate; } // alarm: null-dereference

int ask_for_the_loader(void)
{
    *(volatile uint32_t *)0x40000000u = 1;
    *(uint32_t *)0x200017F0u = 0xB007;
    return table[slot];
}
