/* Critical sections, a suspended scheduler, and a take that can fail. */
#include "freertos.h"
static Queue lock;
static uint32_t critical = 1, suspended = 1, tried = 1, unchecked = 1, half = 1;

static void writer(void *unused)
{
    for (;; vTaskDelay(1)) {
        vPortEnterCritical();
        critical = PORT & 255;
        vPortExitCritical();
        vTaskSuspendAll();
        suspended = PORT & 255;
        xTaskResumeAll();
        TAKE(lock);
        tried = 0;
        tried = 1 + (PORT & 7);
        unchecked = 0;
        unchecked = 1;
        GIVE(lock);
        half = PORT & 255;
    }
}

static void reader(void *unused)
{
    for (;; vTaskDelay(1)) {
        vPortEnterCritical();
        vPortEnterCritical();
        vPortExitCritical();
        if (critical)
            PORT = 100 / critical;
        vPortExitCritical();
        vTaskSuspendAll();
        if (suspended)
            PORT = 100 / suspended;
        xTaskResumeAll();
        if (xQueueSemaphoreTake(lock, 10) == 1) {
            PORT = 100 / tried;
            GIVE(lock);
        }
        xQueueSemaphoreTake(lock, 10);
        PORT = 100 / unchecked; // alarm: division-by-zero, data-race
        GIVE(lock);
    }
}

static void bystander(void *unused)
{
    for (;; vTaskDelay(1))
        if (half) // alarm: data-race
            PORT = 100 / half; // alarm: division-by-zero
}

int main(void)
{
    lock = xQueueCreateMutex(1);
    SPAWN(writer, 2);
    SPAWN(reader, 2);
    SPAWN(bystander, 1);
    vTaskStartScheduler();
}
