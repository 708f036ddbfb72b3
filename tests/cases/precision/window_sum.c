/* Running sums over a window. */
#include <stdint.h>

static uint16_t win[16];
static int32_t sum;
static uint8_t at;

int32_t average(uint16_t x)
{
    sum -= win[at]; // proven
    win[at] = x;
    sum += x; // proven
    at = (at + 1) & 15;
    return sum / 16;
}

struct smoother {
    int16_t samples[10];
    unsigned next;
    int total;
};
static struct smoother smoother;

static int push(struct smoother *s, int16_t value)
{
    int16_t oldest = s->samples[s->next];
    s->samples[s->next++] = value;
    if (s->next == 10)
        s->next = 0;
    s->total += value - oldest; // proven
    return s->total / 10;
}

int smooth(int16_t value) { return push(&smoother, value); }
void restart(void) { smoother = (struct smoother){0}; }

uint8_t read_level(void);
static uint8_t levels[8];
static uint16_t level_sum;
static unsigned count;
static const char names[256];

char level(void)
{
    level_sum = level_sum - levels[count % 8];
    levels[count % 8] = read_level();
    level_sum = level_sum + levels[count % 8];
    count++;
    return names[level_sum >> 3]; // proven
}

static uint16_t late[16];
static int32_t late_sum;
static uint8_t late_at;

void subtracts_the_wrong_element(uint16_t x)
{
    late_sum -= late[(late_at + 1) & 14]; // alarm: signed-overflow
    late[late_at] = x;
    late_sum += x; // alarm: signed-overflow
    late_at = (late_at + 1) & 15;
}

static uint16_t wiped[16];
static int32_t wiped_sum;

void replace(unsigned i, uint16_t x)
{
    wiped_sum += x - wiped[i & 15]; // alarm: signed-overflow
    wiped[i & 15] = x;
}

void wipe_without_the_sum(unsigned i) { wiped[i & 15] = 0; }
