/* A handle is assumed to have been created, but not before the call that creates it. */
#include "freertos.h"
static Queue tested, late;

static void user(void *unused)
{
    for (;; vTaskDelay(1)) {
        GIVE(tested);
        GIVE(late); // alarm: null-dereference
    }
}

static void creator(void *unused)
{
    late = xQueueGenericCreate(1, 0, 3);
    vTaskDelete(0);
}

int main(void)
{
    tested = xQueueGenericCreate(1, 0, 3);
    if (tested)
        SPAWN(user, 1);
    SPAWN(creator, 1);
    vTaskStartScheduler();
}
