/* Where avr-libc differs from glibc. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static char table[257];

int byte(unsigned char c) { return table[putchar(c) + 1]; }
int plain(void) { char text[8]; return text[sprintf(text, "%5d", 7) - 1]; }
int not_truncated(void) { char text[3]; return sprintf(text, "%hhu", 300); } // alarm: out-of-bounds
int power(unsigned char n) { return table[(int)pow(2, n & 7)]; }
int decay(unsigned char n) { return table[(int)(256 * exp(-(double)n))]; }
double past_the_peak(int n) { return asin(sin(n * 0.001)); } // alarm: float-invalid
int wave(int n) { return table[(int)(128 + 127 * sin(n))]; }

void product_wraps(void)
{
    char *block = calloc(32769u, 2);
    if (block)
        block[2] = 0; // alarm: out-of-bounds
}

char date(const struct tm *when)
{
    char text[8] = "";
    return text[strftime(text, sizeof text, "%Y-%m", when)]; // alarm: out-of-bounds
}
