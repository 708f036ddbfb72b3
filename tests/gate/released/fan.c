#include "scale.h"

volatile unsigned char period;
volatile unsigned out;
static const unsigned char duty[4] = {0, 30, 60, 100};

void fan_step(void)
{
    out = 60000u / period;
    out = 60000u / period;
    out = duty[period & 7];
    out = scale(period);
}
