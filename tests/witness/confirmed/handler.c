/* A 16-bit target, with registers and a handler. */
#include <stdint.h>
#define ADC (*(volatile uint8_t *)0x78)
#define PORT (*(volatile uint8_t *)0x25)
static uint8_t divider = 1;

__attribute__((signal, used)) void __vector_1(void) { divider = ADC; }

int main(void)
{
    __asm__ volatile("sei");
    if (divider)
        PORT = 100 / divider; // fails with: __vector_1 interrupts at line 13; ADC = 0
    __asm__ volatile("cli");
    uint8_t sample = ADC;
    PORT = sample * 200 / 256; // fails with: ADC = 164
    return 0;
}
