#include "board.h"
#include "chip.h"

#define RING_SIZE 24

static volatile uint8_t ring[RING_SIZE];
static volatile uint8_t head, tail;

void UART_IRQHandler(void)
{
    uint8_t byte = (uint8_t)UART->DATA;
    uint8_t next = head + 1;
    if (next == RING_SIZE)
        next = 0;
    if (next != tail) {
        ring[head] = byte;
        head = next;
    }
}

int serial_read(void)
{
    uint8_t at = tail;
    if (at == head)
        return -1;
    uint8_t byte = ring[at];
    tail = (at + 1) % RING_SIZE;
    return byte;
}

void serial_write(uint8_t byte)
{
    UART->DATA = byte;
}
