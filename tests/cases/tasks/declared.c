/* The tasks of a scheduler that has no table. */
#include <stdint.h>
void os_spawn(void (*)(void)), os_run(void), os_sleep(void), os_lock(void), os_unlock(void);
#define PORT (*(volatile uint32_t *)0x40000034u)
static uint32_t prepared, from_low = 1, from_high = 1, locked = 1;

static void low(void)
{
    PORT = 100 / prepared;
    os_lock();
    from_low = PORT & 3;
    if (locked)
        PORT = 100 / locked;
    os_unlock();
    if (from_high) // alarm: data-race
        PORT = 100 / from_high; // alarm: division-by-zero
}

static void high(void)
{
    from_high = locked = PORT & 3;
    if (from_low) {
        PORT = 100 / from_low;
        os_sleep();
        PORT = 100 / from_low; // alarm: division-by-zero
    }
}

int main(void)
{
    prepared = 5;
    os_spawn(low);
    os_spawn(high);
    os_run();
}
