/* avr-libc 2.0 gives 16777194 for pow(2, 24), which is 11 epsilons off. */
#include <math.h>
#include <stdint.h>
static uint8_t slack[20];
int main(void)
{
    volatile uint8_t sink;
    double bits = 24;
    int32_t full_scale = (int32_t)pow(2, bits);
    int32_t lost = 16777216L - full_scale;
    if (lost >= 0)
        sink = slack[lost]; // alarm: out-of-bounds
    return 0;
}
