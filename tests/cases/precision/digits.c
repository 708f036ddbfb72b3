/* Loops that run once for each digit or bit. */
#include <stdint.h>

void out(char c);

void print_u32(uint32_t v)
{
    char d[10];
    int n = 0;
    do {
        d[n++] = '0' + v % 10; // proven
        v /= 10;
    } while (v);
    while (n)
        out(d[--n]); // proven
}

void print_into_too_few(uint32_t v)
{
    char d[9];
    int n = 0;
    do {
        d[n++] = '0' + v % 10; // alarm: out-of-bounds
        v /= 10;
    } while (v);
}

void print_backwards(int64_t value, unsigned base)
{
    char text[66], *p = text + sizeof text;
    if (base < 2 || base > 16)
        return;
    *--p = 0;
    for (uint64_t rest = value < 0 ? -(uint64_t)value : value; rest > 0; rest = rest / base)
        *--p = "0123456789abcdef"[rest % base]; // proven
    *--p = '-';                                 // proven
}

void varint(uint32_t v)
{
    uint8_t bytes[5];
    unsigned n = 0;
    for (; v >= 0x80; v >>= 7)
        bytes[n++] = v | 0x80; // proven
    bytes[n] = v;              // proven
}

static int served[32];

void lowest_by_shifting(uint32_t pending)
{
    int n = 0;
    if (!pending)
        return;
    while (!(pending & 1)) {
        pending >>= 1;
        n++;
    }
    served[n] = 1; // proven
}

void lowest_by_masking(uint32_t pending)
{
    unsigned n = 0;
    if (pending == 0)
        return;
    while ((pending & 1u << n) == 0) // proven
        n++;
    served[n] = 1; // proven
}

void lowest_of_none(uint32_t pending)
{
    unsigned n = 0;
    while ((pending & 1u << n) == 0) // alarm: invalid-shift
        n++;
}

void first_free(uint32_t used)
{
    int n;
    if (used == UINT32_MAX)
        return;
    for (n = 0; n < 32; n++)
        if (!(used >> n & 1))
            break;
    served[n] = 1; // proven
}

void highest(uint16_t pending)
{
    int n = 15;
    if (pending)
        for (uint16_t mask = 0x8000; !(pending & mask); mask >>= 1)
            n--;
    served[n] = 1; // proven
}

static int histogram[33];

void count_bits(uint32_t v)
{
    int n = 0;
    for (; v; v &= v - 1)
        n++;
    histogram[n] = 1; // proven
    served[n] = 1;    // alarm: out-of-bounds
}

void square_root(uint8_t n)
{
    unsigned r = 0;
    while ((r + 1) * (r + 1) <= n)
        r++;
    served[r + 16] = 1; // proven
    served[r + 17] = 1; // alarm: out-of-bounds
}
