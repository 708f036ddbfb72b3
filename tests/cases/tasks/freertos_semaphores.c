/* A semaphore excludes only if it counts to one, and is given by whoever took it. */
#include "freertos.h"
static Queue binary, counting, signalled;
static uint32_t a = 1, b = 1, c = 1;

static void worker(void *unused)
{
    for (;;) {
        TAKE(binary);
        PORT = 100 / a;
        a = 0, a = 1;
        GIVE(binary);
        TAKE(counting);
        PORT = 100 / b; // alarm: division-by-zero
        b = 0, b = 1;
        GIVE(counting);
        TAKE(signalled);
        PORT = 100 / c; // alarm: division-by-zero
        c = 0, c = 1;
        GIVE(signalled);
    }
}

static void waker(void *unused)
{
    for (;; vTaskDelay(5))
        GIVE(signalled);
}

int main(void)
{
    binary = xQueueGenericCreate(1, 0, 3);
    signalled = xQueueGenericCreate(1, 0, 3);
    counting = xQueueCreateCountingSemaphore(2, 2);
    GIVE(binary);
    SPAWN(worker, 1);
    SPAWN(worker, 1);
    SPAWN(waker, 1);
    vTaskStartScheduler();
}
