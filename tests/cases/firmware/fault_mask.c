/* FAULTMASK holds handlers back, and so does the Pico SDK's assembly. */
#include <stdint.h>
void __disable_fault_irq(void), __enable_fault_irq(void);
static uint8_t divider = 1;
static int out;
void TIM2_IRQHandler(void) { divider = *(volatile uint8_t *)0x40000024u; }
int main(void)
{
    for (;;) {
        __disable_fault_irq();
        if (divider) out = 100 / divider;
        __enable_fault_irq();
        __asm volatile("cpsid f" ::: "memory");
        if (divider) out = 100 / divider;
        __asm volatile("cpsie f" ::: "memory");
        uint32_t saved;
        __asm volatile(".syntax unified\n" "mrs %0, PRIMASK\n" "cpsid i" : "=r"(saved)::"memory");
        if (divider) out = 100 / divider;
        __asm volatile(".syntax unified\n" "msr PRIMASK,%0" ::"r"(saved) : "memory");
        if (divider) out = 100 / divider; // alarm: division-by-zero
    }
}
