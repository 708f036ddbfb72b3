/* Intrinsics as CMSIS 5 writes them for GCC. */
#include <stdint.h>
#define USAT(x, n) ({ uint32_t r, v = (x); __asm("usat %0, %1, %2" : "=r"(r) : "I"(n), "r"(v)); r; })
#define SSAT(x, n) ({ int32_t r, v = (x); __asm("ssat %0, %1, %2" : "=r"(r) : "I"(n), "r"(v)); r; })
static uint32_t rbit(uint32_t v) { uint32_t r; __asm("rbit %0, %1" : "=r"(r) : "r"(v)); return r; }
static uint32_t clz(uint32_t v) { uint32_t r; __asm("clz %0, %1" : "=r"(r) : "r"(v)); return r; }
static uint32_t ldrex(volatile uint32_t *p)
{
    uint32_t r;
    __asm volatile("ldrex %0, %1" : "=r"(r) : "Q"(*p));
    return r;
}
static uint32_t strex(uint32_t v, volatile uint32_t *p)
{
    uint32_t r;
    __asm volatile("strex %0, %2, %1" : "=&r"(r), "=Q"(*p) : "r"(v));
    return r;
}
static uint32_t beyond(volatile uint32_t *p)
{
    uint32_t r;
    __asm volatile("ldrex %0, %1" : "=r"(r) : "Q"(p[1])); // alarm: out-of-bounds
    return r;
}

static const uint8_t table[32];
static volatile uint32_t slot, wide;
int level(int x) { return table[USAT(x, 5)] + table[SSAT(x, 5) + 16]; } // proven
int loud(int x) { return table[USAT(x, 6)]; } // alarm: out-of-bounds
int lowest(uint32_t x) { return x ? table[clz(rbit(x))] : 0; } // proven
int lowest_of_none(uint32_t x) { return table[clz(rbit(x))]; } // alarm: out-of-bounds
void advance(void) { while (strex((ldrex(&slot) + 1) & 31, &slot)) {} }
void overshoot(void) { while (strex((ldrex(&wide) + 1) & 63, &wide)) {} }
int current(void) { return table[slot]; } // proven
int too_far(void) { return table[wide]; } // alarm: out-of-bounds
int may_fail(void) { return 1 / (1 - strex(0, &slot)); } // alarm: division-by-zero
int next_word(void) { return beyond(&slot); }
