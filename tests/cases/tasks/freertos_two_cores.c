/* On two cores, only locks and the kernel's critical sections protect. */
#define configNUMBER_OF_CORES 2
#include "freertos.h"
static uint32_t ranked = 1, both = 1, one_sided = 1;

static void low(void *unused)
{
    for (;;) {
        ranked = one_sided = PORT & 255;
        vPortEnterCritical();
        both = PORT & 255;
        vPortExitCritical();
    }
}

static void high(void *unused)
{
    for (;; vTaskDelay(1)) {
        if (ranked)
            PORT = 100 / ranked; // alarm: division-by-zero
        vPortEnterCritical();
        if (both)
            PORT = 100 / both;
        if (one_sided)
            PORT = 100 / one_sided; // alarm: division-by-zero
        vPortExitCritical();
    }
}

int main(void)
{
    SPAWN(low, 1);
    SPAWN(high, 2);
    vTaskStartScheduler();
}
