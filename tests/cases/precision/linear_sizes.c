/* Sums of three variables, and multiples, against a size that is known only at run time. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

unsigned next(void);

void in_chunks(size_t total)
{
    char *p = malloc(total);
    if (!p)
        return;
    size_t done = 0, left = total;
    while (left) {
        size_t n = left < 16 ? left : 16;
        memset(p + done, 0, n); // proven
        done += n;
        left -= n;
    }
    free(p);
}

void in_chunks_counted_twice(size_t total)
{
    char *p = malloc(total);
    if (!p)
        return;
    size_t done = 0, left = total;
    while (left) {
        size_t n = left < 16 ? left : 16;
        memset(p + done, 0, n); // alarm: out-of-bounds
        done += n + 1;
        left -= n;
    }
    free(p);
}

void window(size_t len, size_t at, size_t n)
{
    char *p = malloc(len);
    if (p && at <= len && n <= len - at)
        for (size_t i = 0; i < n; i++)
            p[at + i] = 1; // proven
    free(p);
}

void window_whose_end_wraps(size_t len, size_t at, size_t n)
{
    char *p = malloc(len);
    if (p && at + n <= len)
        for (size_t i = 0; i < n; i++)
            p[at + i] = 1; // alarm: out-of-bounds
    free(p);
}

void pairs(unsigned cap)
{
    short *p = malloc(cap * sizeof *p);
    for (unsigned i = 0; p && i < cap / 2; i++)
        p[2 * i] = p[2 * i + 1] = 0; // proven
    free(p);
}

void pairs_rounded_up(uint16_t cap)
{
    short *p = malloc(cap * sizeof *p);
    for (int i = 0; p && 2 * i < cap; i++) {
        p[2 * i] = 0;     // proven
        p[2 * i + 1] = 0; // alarm: out-of-bounds
    }
    free(p);
}

void escape(uint16_t n)
{
    char *out = malloc(2 * n + 1);
    if (!out)
        return;
    int j = 0;
    for (int i = 0; i < n; i++) {
        if (next())
            out[j++] = '\\'; // proven
        out[j++] = 'x';      // proven
    }
    out[j] = 0; // proven
    free(out);
}

void escape_without_room_for_the_end(uint16_t n)
{
    char *out = malloc(2 * n);
    if (!out)
        return;
    int j = 0;
    for (int i = 0; i < n; i++) {
        if (next())
            out[j++] = '\\';
        out[j++] = 'x';
    }
    out[j] = 0; // alarm: out-of-bounds
    free(out);
}

void base64(uint16_t n)
{
    char *out = malloc((n + 2) / 3 * 4);
    for (int i = 0, j = 0; out && i < n; i += 3, j += 4)
        out[j + 3] = '='; // proven
    free(out);
}

void base64_rounded_down(uint16_t n)
{
    char *out = malloc(n / 3 * 4);
    for (int i = 0, j = 0; out && i < n; i += 3, j += 4)
        out[j + 3] = '='; // alarm: out-of-bounds
    free(out);
}

void merge(uint16_t a, uint16_t b)
{
    int *out = malloc((a + b) * sizeof *out);
    if (!out)
        return;
    int i = 0, j = 0, k = 0;
    while (i < a && j < b)
        out[k++] = next() ? i++ : j++; // proven
    while (i < a)
        out[k++] = i++; // proven
    while (j < b)
        out[k++] = j++; // proven
    free(out);
}

void allocated_on_one_path(uint16_t a, uint16_t b)
{
    static char fixed[100];
    char *p = NULL;
    if (a + b < 100)
        p = malloc(a + b + 1);
    if (p)
        p[a + b] = 0; // proven
    fixed[a + b] = 0; // alarm: out-of-bounds
    free(p);
}
