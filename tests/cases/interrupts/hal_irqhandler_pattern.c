/* ST's HAL_UART_IRQHandler(handle) matches the pattern, but cannot be a vector. */
#include <stdint.h>
typedef struct { uint8_t state; } handle_t;
handle_t huart2;
uint8_t slot;
uint16_t readings[4];
void HAL_UART_IRQHandler(handle_t *h) { h->state = *(volatile uint8_t *)0x40004400u; }
void USART2_IRQHandler(void) { HAL_UART_IRQHandler(&huart2); }
int main(void) { for (;;) { readings[slot] = 1; slot = (slot + 1) & 3; } }
