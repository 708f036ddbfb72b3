/* A slot that is in use has a callback and a period. */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static void blink(void) {}
static void beep(void) {}

static struct timer { bool active; uint16_t period; void (*expired)(void); } timers[8];

int start(uint16_t period, bool loud)
{
    for (int i = 0; period && i < 8; i++)
        if (!timers[i].active) {
            timers[i].active = true;
            timers[i].period = period;
            timers[i].expired = loud ? beep : blink;
            return i;
        }
    return -1;
}

void stop(unsigned id) { if (id < 8) memset(&timers[id], 0, sizeof timers[id]); }

static void fire(struct timer *t, uint32_t now)
{
    if (now % t->period == 0) // proven
        t->expired(); // proven
}

void tick(uint32_t now)
{
    for (struct timer *t = timers; t < timers + 8; t++)
        if (t->active)
            fire(t, now);
}

void force(unsigned id)
{
    if (id < 8 && timers[id].active)
        timers[id].expired(); // proven
    if (id < 7 && timers[id].active)
        timers[id + 1].expired(); // alarm: null-dereference
}

enum { OPEN = 1, DIRTY = 4 };
static struct channel { uint8_t flags; int *counter; } channels[200], leaky[4];
static int counters[2];

void open_channel(uint8_t n)
{
    struct channel *c = &channels[n % 200];
    c->counter = &counters[n & 1];
    c->flags = OPEN;
    leaky[n & 3] = *c;
}

void close_channel(uint8_t n)
{
    channels[n % 200].flags = 0;
    channels[n % 200].counter = 0;
    leaky[n & 3].counter = 0;
}

int count(uint8_t n)
{
    if (channels[n % 200].flags & OPEN)
        return *channels[n % 200].counter; // proven
    return leaky[n & 3].flags & OPEN ? *leaky[n & 3].counter : 0; // alarm: null-dereference
}
