/* Relations hold under the lock that guards all of their variables. */
#include "freertos.h"
static Queue lock;
static int low, high = 1, first, last = 1, valid, period;

static void writer(void *unused)
{
    for (;; vTaskDelay(1)) {
        int base = PORT & 255;
        TAKE(lock);
        low = base;
        high = base + 1 + (int)(PORT & 7);
        first = base;
        period = PORT & 255;
        valid = 0;
        if (period > 0)
            valid = 1;
        GIVE(lock);
        TAKE(lock);
        last = base + 1;
        GIVE(lock);
    }
}

static void reader(void *unused)
{
    for (;; vTaskDelay(1)) {
        TAKE(lock);
        PORT = 100 / (high - low);
        PORT = 100 / (last - first); // alarm: division-by-zero
        if (valid)
            PORT = 100 / period;
        GIVE(lock);
    }
}

int main(void)
{
    lock = xQueueCreateMutex(1);
    SPAWN(writer, 1);
    SPAWN(reader, 1);
    vTaskStartScheduler();
}
