/* A value between two variable ends, scaled to a table. */
#include <stdint.h>

static const uint8_t t[101] = {1};

int32_t scale(int16_t x, int16_t lo, int16_t hi)
{
    if (hi <= lo)
        return 0;
    if (x < lo)
        x = lo;
    if (x > hi)
        x = hi;
    return t[(int32_t)(x - lo) * 100 / (hi - lo)]; // proven
}

int32_t scale_without_the_upper_clamp(int16_t x, int16_t lo, int16_t hi)
{
    if (hi <= lo || x < lo)
        return 0;
    return t[(int32_t)(x - lo) * 100 / (hi - lo)]; // alarm: out-of-bounds
}

int rounded_percent(uint16_t done, uint16_t total)
{
    if (total == 0 || done > total)
        return 0;
    uint32_t scaled = 100u * done + total / 2;
    return t[scaled / total]; // proven
}

int share_of_two(uint16_t good, uint16_t bad)
{
    int all = good + bad;
    return all ? t[good * 100 / all] : 0; // proven
}

int bucket(uint16_t x, uint16_t range)
{
    if (x < range)
        return t[x * 101 / range]; // proven
    if (x == range && x)
        return t[x * 101 / range]; // alarm: out-of-bounds
    return 0;
}

static long map(long x, long in_min, long in_max, long out_min, long out_max)
{
    return (x - in_min) * (out_max - out_min) / (in_max - in_min) + out_min;
}

int mapped(int16_t x, int16_t lo, int16_t hi, uint8_t from, uint8_t to)
{
    if (lo >= hi || x < lo || x > hi || from > to || to > 100)
        return 0;
    return t[map(x, lo, hi, from, to)]; // proven
}

uint8_t sample(void);
static int histogram[256];

void average(uint16_t n)
{
    uint32_t sum = 0;
    for (unsigned i = 0; i < n; i++)
        sum += sample();
    if (n)
        histogram[sum / n] = 1; // proven
}

int normalized(float x, float lo, float hi)
{
    if (!(lo >= -1000 && lo <= 1000 && hi >= -1000 && hi <= 1000 && hi - lo > 0.001f))
        return 0;
    if (x < lo)
        x = lo;
    if (x > hi)
        x = hi;
    return t[(int)((x - lo) / (hi - lo) * 100)]; // proven
}
