/* CMSIS 6 defines __USAT and __SSAT as these. */
#include <arm_acle.h>
static const unsigned char curve[256];
unsigned char shape(int x) { return curve[__usat(x, 8)]; }
unsigned char too_wide(int x) { return curve[__usat(x, 9)]; } // alarm: out-of-bounds
unsigned char centred(int x) { return curve[__ssat(x, 8) + 128]; }
unsigned char off_centre(int x) { return curve[__ssat(x, 8) + 127]; } // alarm: out-of-bounds
int mixed(int a, int b) { return __qadd(a, b) / 2 + (__smuad(a, b) & 1); }
int may_saturate(int a) { return __qadd(a, 1) + 1; } // alarm: signed-overflow
