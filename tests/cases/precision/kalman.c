/* Scalar Kalman filters: the gain stays between 0 and 1. */
#include <stdint.h>

static float x, p = 1;

float update(int16_t z)
{
    p += 0.01f;
    float k = p / (p + 4.f); // proven
    x += k * (z - x);        // proven
    p *= 1 - k;              // proven
    return x;
}

static struct { double estimate, variance; } filter = {0, 100};

double update_in_steps(uint8_t measured, uint8_t noise)
{
    double predicted = filter.variance + 0.5;
    double innovation = 1.0 + noise + predicted;
    double gain = predicted / innovation;                                    // proven
    filter.estimate = filter.estimate + (measured - filter.estimate) * gain; // proven
    filter.variance = predicted - gain * predicted;                          // proven
    return filter.estimate;
}

static float y;

float update_with_a_gain_of_up_to_three(int16_t z)
{
    float k = 3 * (p / (p + 4.f));
    y += k * (z - y); // alarm: float-overflow
    return y;
}
