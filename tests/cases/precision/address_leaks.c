/* Outside code can reach an object only if it can learn the address. */
#include <stdint.h>

void outside(void);
void start_transfer(uintptr_t address);
volatile uint8_t low, high;
uintptr_t published;

int kept(void)
{
    int words[4] = {1, 1, 1, 1};
    uintptr_t at = (uintptr_t)words + 4, end = (uintptr_t)(words + 4);
    unsigned padding = -at & 7, left = end - at;
    if (at < end && at % 4 == 0)
        outside();
    return (padding + left) / *(int *)at; // proven
}

int passed(void)
{
    int word = 1;
    uintptr_t at = (uintptr_t)&word;
    start_transfer(at);
    return 10 / word; // alarm: division-by-zero
}

int stored(void)
{
    static int word;
    word = 1;
    published = (uintptr_t)&word + 0;
    outside();
    return 10 / word; // alarm: division-by-zero
}

int in_bytes(void)
{
    int word = 1;
    uintptr_t at = (uintptr_t)&word;
    high = (at >> 8) & 15;
    outside();
    return 10 / word; // alarm: division-by-zero
}

int scrambled(void)
{
    int word = 1;
    uintptr_t at = ~(uintptr_t)&word;
    start_transfer(~at);
    return 10 / word; // alarm: division-by-zero
}

int one_of_two(int which)
{
    int word = 1;
    uintptr_t at = which ? (uintptr_t)&word : published;
    if (at > 100)
        start_transfer(at);
    return 10 / word; // alarm: division-by-zero
}
