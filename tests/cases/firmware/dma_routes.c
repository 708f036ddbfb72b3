/* Each buffer reaches hardware by another route. Those that do not are untouched. */
#include <stdint.h>
#include <string.h>
typedef struct { volatile uint32_t COUNT, ADDRESS; void *volatile POINTER; } channel_t;
#define DMA ((channel_t *)0x40020000u)
extern channel_t placed; /* by the linker script */
void vendor_dma_receive(uint8_t *to, unsigned size);

struct descriptor { uint32_t address, length; struct descriptor *next; };
typedef struct { channel_t *channel; uint8_t *buffer; uint8_t *spare; uint32_t saved; } handle_t;

static uint8_t by_variable[4], by_handle[4], by_member[4], by_result[4], by_pointer[4], by_halves[4];
static uint8_t by_descriptor[4], by_chain[4], by_table[4], by_linker[4], by_vendor[4], by_union[4];
static uint8_t by_copy[4], by_out[4], spare[4], only_aligned[4], only_numbered[4];
static struct { uint8_t slot; uint8_t frame[4]; uint8_t mode; } device;
static struct descriptor first, second, copied;
static const struct descriptor constant = {(uint32_t)by_table, 4, 0};
static handle_t handle = {DMA, by_handle, spare, 0};
static uint32_t address, logged;
static const uint8_t table[4];

static uint32_t physical(const void *p) { return (uint32_t)p & 0x1FFFFFFFu; }
static void locate(uint32_t *out) { *out = (uint32_t)by_out; }
static void set(volatile uint32_t *reg, uint32_t value) { *reg = value; }

static void start(void)
{
    address = (uint32_t)by_variable;
    DMA->ADDRESS = address;
    set(&handle.channel->ADDRESS, (uint32_t)handle.buffer);
    handle.saved = (uint32_t)by_member;
    DMA->ADDRESS = handle.saved;
    DMA->ADDRESS = physical(by_result);
    DMA->POINTER = by_pointer;
    DMA->ADDRESS = (uint16_t)((uint32_t)by_halves >> 16);
    first.address = (uint32_t)by_descriptor;
    first.next = &second;
    second.address = (uint32_t)by_chain;
    DMA->ADDRESS = (uint32_t)&first;
    DMA->ADDRESS = (uint32_t)&constant;
    struct descriptor draft = {(uint32_t)by_copy, 4, 0};
    memcpy(&copied, &draft, sizeof draft);
    DMA->POINTER = &copied;
    placed.ADDRESS = (uint32_t)by_linker;
    union { void *pointer; uint32_t number; } pun = {by_union};
    DMA->ADDRESS = pun.number;
    uint32_t located;
    locate(&located);
    DMA->ADDRESS = located;
    DMA->ADDRESS = (uint32_t)device.frame;
    DMA->COUNT = (uint32_t)only_aligned & 3;
    logged = (uint32_t)only_numbered;
}

#define USE(buffer) (buffer[0] < 4 ? table[buffer[0]] : 0)

int main(void)
{
    vendor_dma_receive(by_vendor, 4);
    start();
    int sum = USE(by_variable); // alarm: out-of-bounds
    sum += USE(by_handle); // alarm: out-of-bounds
    sum += USE(by_member); // alarm: out-of-bounds
    sum += USE(by_result); // alarm: out-of-bounds
    sum += USE(by_pointer); // alarm: out-of-bounds
    sum += USE(by_halves); // alarm: out-of-bounds
    sum += USE(by_descriptor); // alarm: out-of-bounds
    sum += USE(by_chain); // alarm: out-of-bounds
    sum += USE(by_table); // alarm: out-of-bounds
    sum += USE(by_copy); // alarm: out-of-bounds
    sum += USE(by_linker); // alarm: out-of-bounds
    sum += USE(by_vendor); // alarm: out-of-bounds
    sum += USE(by_union); // alarm: out-of-bounds
    sum += USE(by_out); // alarm: out-of-bounds
    sum += USE(device.frame); // alarm: out-of-bounds
    sum += table[spare[0]] + table[only_aligned[0]] + table[only_numbered[0]]; // proven
    sum += table[device.slot] + table[device.mode]; // proven
    uint8_t once = by_variable[0];
    return sum + (once < 4 ? table[once] : 0); // proven
}
