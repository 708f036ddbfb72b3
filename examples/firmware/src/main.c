#include "board.h"
#include "chip.h"

static const uint8_t duty_of_level[] = {0, 20, 25, 30, 40, 50, 60, 70, 85, 100};

int main(void)
{
    UART->BAUD = CPU_HZ / 9600;
    TIMER->PERIOD = 100;
    NVIC_ISER = 1u << UART_IRQn | 1u << TIMER_IRQn;
    for (;;) {
        int command = serial_read();
        if (command >= '0' && command <= '9')
            TIMER->DUTY = duty_of_level[command - '0'];
        else if (command == '?')
            serial_write((uint8_t)(tacho_rpm() / 100));
    }
}
