/* Before the scheduler starts, `main` runs alone. Each task has its own argument. */
#include "freertos.h"
struct channel { uint32_t scale, count; };
static struct channel channels[3];
static uint32_t late, never, shared, stack[64], block[20];
static uint8_t table[3];

static void sample(void *argument)
{
    struct channel *channel = argument;
    for (;; vTaskDelay(1)) {
        channel->count++;
        PORT = 100 / channel->scale + 100 / late;
        shared++; // alarm: data-race
    }
}

static void indexed(void *argument)
{
    table[(uintptr_t)argument] = 1;
    vTaskDelete(0);
    PORT = 100 / never;
}

static void unprepared(void *argument)
{
    PORT = table[(uintptr_t)argument]; // alarm: out-of-bounds
    vTaskDelete(0);
}

int main(void)
{
    for (int i = 0; i < 3; i++)
        xTaskCreate(sample, "sample", 100, &channels[i], 1, 0);
    xTaskCreateStatic(indexed, "indexed", 64, (void *)2, 1, stack, block);
    xTaskCreate(unprepared, "unprepared", 64, (void *)3, 3, 0);
    for (int i = 0; i < 3; i++)
        channels[i].scale = i + 1;
    late = 4;
    vTaskStartScheduler();
}
