/* A block goes through a queue, and its receiver frees it. */
#include "freertos.h"
struct job { uint32_t divisor, spare; };
static Queue jobs, kept;

static void producer(void *unused)
{
    for (;;) {
        struct job *job = pvPortMalloc(sizeof *job);
        if (!job)
            continue;
        job->divisor = 1 + (PORT & 7);
        if (xQueueGenericSend(jobs, &job, 10, 0) != 1)
            vPortFree(job);
    }
}

static void consumer(void *unused)
{
    for (;;) {
        struct job *job;
        xQueueReceive(jobs, &job, FOREVER);
        PORT = 100 / job->divisor;
        PORT = job->spare; // alarm: uninitialized
        vPortFree(job);
    }
}

static void careless(void *unused)
{
    uint32_t *count = pvPortMalloc(sizeof *count);
    if (count) {
        *count = 1;
        xQueueGenericSend(kept, &count, FOREVER, 0);
        *count = 0; // alarm: data-race
    }
    vTaskDelete(0);
}

static void victim(void *unused)
{
    uint32_t *count;
    xQueueReceive(kept, &count, FOREVER);
    PORT = 100 / *count; // alarm: division-by-zero
    vTaskDelete(0);
}

int main(void)
{
    jobs = xQueueGenericCreate(4, sizeof(struct job *), 0);
    kept = xQueueGenericCreate(4, sizeof(uint32_t *), 0);
    SPAWN(producer, 1);
    SPAWN(consumer, 1);
    SPAWN(careless, 1);
    SPAWN(victim, 1);
    vTaskStartScheduler();
}
