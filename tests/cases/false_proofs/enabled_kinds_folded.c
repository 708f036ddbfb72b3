/* Arithmetic on constants wraps like any other. */
#include <stdint.h>
volatile uint32_t ticks;
volatile uint8_t reload;

int main(void)
{
    reload = 16000000 / 64 / 500; // alarm: narrowing
    ticks = 168000000u * 100u / 1000u; // alarm: unsigned-overflow
    return 0;
}
