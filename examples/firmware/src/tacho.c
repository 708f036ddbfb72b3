#include "board.h"
#include "chip.h"

static volatile uint32_t cycles_per_turn;

void TIMER_IRQHandler(void)
{
    cycles_per_turn = TIMER->CAPTURE;
}

uint32_t tacho_rpm(void)
{
    uint32_t cycles = cycles_per_turn; /* once, since the handler may change it after the test */
    return cycles == 0 ? 0 : 60u * CPU_HZ / cycles;
}
