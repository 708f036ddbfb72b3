/* Pools that are aligned by arithmetic on their addresses. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

static uint8_t pool[256];

uint32_t first_word(void)
{
    uintptr_t a = ((uintptr_t)pool + 7) & ~(uintptr_t)7;
    uint32_t *p = (uint32_t *)a;
    p[0] = 1; // proven
    p[61] = 2; // proven
    return p[0]; // proven
}

void last_word(void)
{
    uintptr_t a = ((uintptr_t)pool + 7) & ~(uintptr_t)7;
    ((uint32_t *)a)[62] = 1; // alarm: out-of-bounds
}

void rounded_down(void)
{
    *(uint32_t *)((uintptr_t)pool & ~(uintptr_t)7) = 1; // alarm: out-of-bounds
}

void half_aligned(void)
{
    *(uint32_t *)(((uintptr_t)pool + 1) & ~(uintptr_t)1) = 1; // alarm: invalid-pointer
}

static uintptr_t round_up(uintptr_t address, size_t to)
{
    return (address + to - 1) / to * to;
}

void cache_line(void)
{
    uint64_t *line = (uint64_t *)round_up((uintptr_t)pool, 64);
    for (int i = 0; i < 16; i++)
        line[i] = 0; // proven
}

void on_the_heap(void)
{
    void *raw = malloc(64 + 31);
    if (!raw)
        return;
    uintptr_t a = (uintptr_t)raw;
    a += 31;
    a &= -32;
    ((char *)a)[63] = 0; // proven
    free(raw);
    *(char *)a = 0; // alarm: invalid-pointer
}

void clear_words(unsigned skip)
{
    uint8_t *p = pool + skip % 16;
    if ((uintptr_t)p % 4 == 0)
        *(uint32_t *)p = 0; // proven
    if (((uintptr_t)p & 1) == 0)
        *(uint32_t *)p = 0; // alarm: invalid-pointer
}

size_t room(void)
{
    uintptr_t start = ((uintptr_t)pool + 7) & ~(uintptr_t)7, end = (uintptr_t)pool + sizeof pool;
    return 1000 / (end - start); // proven
}

static int counter;

int tagged(int mark)
{
    uintptr_t word = (uintptr_t)&counter | (mark != 0);
    word = (uintptr_t)&counter | 1;
    return *(int *)(word & ~(uintptr_t)1); // proven
}

int still_tagged(void)
{
    uintptr_t word = (uintptr_t)&counter | 1;
    return *(char *)(word + 3); // alarm: out-of-bounds
}

int by_number(void *context)
{
    uintptr_t channel = (uintptr_t)context;
    return channel < sizeof pool ? pool[channel] : 0; // proven
}
