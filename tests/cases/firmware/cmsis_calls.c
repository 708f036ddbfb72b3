/* Intrinsics that a compiler provides without a body, and Clang's exclusive accesses. */
#include <stdint.h>
uint32_t __USAT(int32_t value, uint32_t bits), __LDREXW(volatile uint32_t *from);
uint32_t __STREXW(uint32_t value, volatile uint32_t *to), __SMLAD(uint32_t, uint32_t, uint32_t);
static const uint8_t table[32];
static volatile uint32_t slot, by_clang, wide;
uint8_t shared;
int level(int x) { return table[__USAT(x, 5)]; } // proven
int loud(int x) { return table[__USAT(x, 6)]; } // alarm: out-of-bounds
int kept(uint32_t x) { shared = 1; __SMLAD(x, x, 0); return table[shared]; } // proven
void advance(void) { while (__STREXW((__LDREXW(&slot) + 1) & 31, &slot)) {} }
void step(void) { while (__builtin_arm_strex((__builtin_arm_ldrex(&by_clang) + 1) & 31, &by_clang)) {} }
void overshoot(void) { __STREXW(32, &wide); }
int current(void) { return table[slot] + table[by_clang]; } // proven
int too_far(void) { return table[wide]; } // alarm: out-of-bounds
