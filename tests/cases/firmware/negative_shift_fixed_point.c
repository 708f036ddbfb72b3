/* Fixed-point scaling, which GCC defines. The count must still be checked. */
#include <stdint.h>
int32_t scale(int16_t x) { return x << 4; }
uint32_t mask(uint8_t pin) { return 1u << pin; } // alarm: invalid-shift
int32_t too_far(int32_t x) { return x < 0 ? x << 4 : 0; } // alarm: signed-overflow
int32_t keeps_sign(int8_t x) { return 100 / ((x << 1) + 256); } // alarm: division-by-zero
