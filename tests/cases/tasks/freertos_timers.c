/* Timers' callbacks run one at a time, in a task that may preempt the others. */
#include "freertos.h"
static uint32_t among_timers = 1, with_task = 1, ticks[2];

static void first(Timer timer)
{
    among_timers = 0, among_timers = 2;
    with_task = PORT & 3;
    ticks[(uintptr_t)pvTimerGetTimerID(timer)]++;
}

static void second(Timer timer)
{
    PORT = 100 / among_timers;
    ticks[(uintptr_t)pvTimerGetTimerID(timer)]++; // alarm: out-of-bounds
}

static void task(void *unused)
{
    for (;; vTaskDelay(1))
        if (with_task) // alarm: data-race
            PORT = 100 / with_task; // alarm: division-by-zero
}

int main(void)
{
    xTimerCreate("first", 1, 1, (void *)1, first);
    xTimerCreate("second", 1, 1, (void *)2, second);
    SPAWN(task, 4);
    vTaskStartScheduler();
}
