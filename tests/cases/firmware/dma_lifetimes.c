/* Hardware fills a local, a block of the heap, and a volatile variable that the code also writes. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#define ADDRESS (*(volatile uint32_t *)0x40020008u)
static const uint8_t table[4];
static volatile uint8_t status;
static uint8_t packet[4];
static void receive(volatile void *to) { ADDRESS = (uint32_t)to; }

int on_stack(void)
{
    uint8_t reply[2];
    receive(reply);
    return table[reply[0]]; // alarm: out-of-bounds
}

int on_heap(void)
{
    uint8_t *reply = calloc(2, 1);
    if (!reply) return 0;
    receive(reply);
    return table[reply[1]]; // alarm: out-of-bounds
}

int written_too(void)
{
    status = 1;
    receive(&status);
    return table[status]; // alarm: out-of-bounds
}

int copied(void)
{
    uint8_t copy[4];
    receive(packet);
    memset(packet, 0, sizeof packet);
    memcpy(copy, packet, sizeof copy);
    return table[copy[2]]; // alarm: out-of-bounds
}
