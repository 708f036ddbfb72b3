/* Constant addresses against the regions that the settings name. */
#include <stdint.h>
#include <string.h>
static uint8_t settings[16], slot = 1;
static const uint8_t table[2];
uint32_t last_word(void) { return *(const uint32_t *)0x0807FFFCu; } // proven
uint32_t past_flash(void) { return *(const uint32_t *)0x08080000u; } // alarm: invalid-pointer
void load(void) { memcpy(settings, (const void *)0x0807FFF0u, 16); } // proven
void load_across(void) { memcpy(settings, (const void *)0x0807FFF8u, 16); } // alarm: invalid-pointer
uint32_t unnamed(void) { return *(const uint16_t *)0x1FFFF7BAu; } // alarm: invalid-pointer
uint32_t timer(void) { return *(volatile uint32_t *)0x40000024u; } // proven
uint32_t no_device(void) { return *(volatile uint32_t *)0x50000000u; } // alarm: invalid-pointer
uint32_t core(void) { return *(volatile uint32_t *)0xE000E010u; } // assumed
void plain_write(void) { *(uint32_t *)0x08000000u = 0; } // alarm: invalid-pointer
uint32_t odd(void) { return *(const uint32_t *)0x08000002u; } // alarm: invalid-pointer

uint32_t checksum(void)
{
    uint32_t sum = 0;
    for (const uint32_t *p = (const uint32_t *)0x08000000u; p < (const uint32_t *)0x08080000u; p++)
        sum ^= *p; // proven
    for (uint32_t at = 0x08000000u; at < 0x08080000u; at += 4)
        sum ^= *(const uint32_t *)at; // proven
    for (uint32_t at = 0x08000000u; at <= 0x08080000u; at += 4)
        sum ^= *(const uint32_t *)at; // alarm: invalid-pointer
    return sum;
}

int program(uint16_t offset)
{
    slot = 1;
    *(volatile uint8_t *)(0x08040000u + offset) = 0xFF;
    return table[slot]; // proven
}

int among_variables(void)
{
    slot = 1;
    *(volatile uint8_t *)0x20000100u = 0xFF;
    return table[slot]; // alarm: out-of-bounds
}
