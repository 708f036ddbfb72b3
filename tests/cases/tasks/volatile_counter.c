/* Two instances of a task step one volatile index, so one sees it before the other wraps it. */
#include "freertos.h"
static volatile uint8_t shared, own;
static uint8_t ring[4], other[4];

static void twice(void *unused)
{
    for (;;) {
        ring[shared] = 1; // alarm: out-of-bounds
        if (++shared >= 4)
            shared = 0;
    }
}

static void once(void *unused)
{
    for (;;) {
        other[own] = 1;
        if (++own >= 4)
            own = 0;
    }
}

int main(void)
{
    SPAWN(twice, 1);
    SPAWN(twice, 1);
    SPAWN(once, 1);
    vTaskStartScheduler();
}
