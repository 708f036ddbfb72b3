/* The interrupt is enabled before the handle is filled in. */
#include <stdint.h>
typedef struct { volatile uint32_t SR, DR; } uart_t;
static struct { uart_t *Instance; } huart;
void NVIC_EnableIRQ(int);
void USART2_IRQHandler(void) { huart.Instance->SR = 0; } // alarm: null-dereference
int main(void)
{
    NVIC_EnableIRQ(38);
    huart.Instance = (uart_t *)0x40004400u;
    for (;;) {}
}
