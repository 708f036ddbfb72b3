/* A less urgent task runs in the middle of another if it inherits a priority, if the other is
   suspended, or while the other is in outside code. */
#include "freertos.h"
void log_event(void);
static Queue lock;
static Task paused;
static uint32_t plain = 1, inherited = 1, stopped = 1, logged = 1;

static void low(void *unused)
{
    for (;;) {
        plain = stopped = logged = PORT & 255;
        TAKE(lock);
        inherited = PORT & 255;
        GIVE(lock);
    }
}

static void middle(void *unused)
{
    for (;; vTaskDelay(1)) {
        if (plain)
            PORT = 100 / plain;
        if (inherited)
            PORT = 100 / inherited; // alarm: division-by-zero
        if (logged) {
            log_event();
            PORT = 100 / logged; // alarm: division-by-zero
        }
    }
}

static void victim(void *unused)
{
    for (;; vTaskDelay(1))
        if (stopped)
            PORT = 100 / stopped; // alarm: division-by-zero
}

static void high(void *unused)
{
    for (;; vTaskDelay(1)) {
        TAKE(lock);
        GIVE(lock);
        vTaskSuspend(paused);
    }
}

int main(void)
{
    lock = xQueueCreateMutex(1);
    SPAWN(low, 1);
    SPAWN(middle, 2);
    xTaskCreate(victim, "victim", 100, 0, 2, &paused);
    SPAWN(high, 3);
    vTaskStartScheduler();
}
