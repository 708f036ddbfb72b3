/* Arithmetic at the edges of each type, and the bytes of each. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)
static const int64_t whole[] = {0, 1, -1, 7, -129, 255, 32768, -2147483647, 16777217,
                                9007199791611905, -9007199254740993, INT64_MAX};
static const double real[] = {0.0, -0.0, 0.1, -2.5, 3.5, 1e-40, 16777217.0, 1e15 + 0.5, -1e18};
struct flags { signed a : 3; unsigned b : 7; signed c : 17; _Bool d : 1; };

int main(void)
{
    for (unsigned i = 0; i < COUNT(whole); i++) {
        int64_t n = whole[i];
        struct flags f;
        uint32_t bits;
        memset(&f, 0, sizeof f);
        f.a = n, f.b = n, f.c = n, f.d = n;
        memcpy(&bits, &f, sizeof bits);
        printf("%d %d %u %d %d %d %d %x\n", (char)n, (short)n, (unsigned)n, f.a, f.b, f.c, f.d, bits);
        printf("%.9g %.17g %.9g %ld %lu\n", (float)n, (double)n, (float)(uint64_t)n, n >> 5, ~(uint64_t)n);
        for (unsigned j = 1; j < COUNT(whole); j++)
            printf("%ld %ld %lu %u %d\n", n / whole[j], n % whole[j], (uint64_t)n * whole[j],
                   (unsigned)n - (unsigned)whole[j], (int)n < (unsigned)whole[j]);
    }
    for (unsigned i = 0; i < COUNT(real); i++) {
        double x = real[i];
        union { float value; uint8_t bytes[4]; uint16_t halves[2]; } u = {x};
        u.bytes[0] ^= 1;
        printf("%ld %x %.9g %g %g %g %g %ld\n", (long)x, u.halves[1], u.value, floor(x), round(x),
               rint(x), fmod(x, 0.75), lround(x));
        for (unsigned j = 2; j < 5; j++)
            printf("%.9g %.9g %.17g %.9g\n", (float)x * (float)real[j], (float)x / (float)real[j],
                   x - real[j], sqrtf(fabsf((float)x + (float)real[j])));
    }
}
