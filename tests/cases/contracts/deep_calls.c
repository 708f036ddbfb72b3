/* A buffer and its size are handed down through many functions. */
#include <stddef.h>

#define LEVEL(name, next)                                                     \
    static void name(const char *buf, size_t *start, size_t max)              \
    {                                                                         \
        size_t i = *start;                                                    \
        while (i < max && buf[i] == ' ') i++;                                 \
        next(buf, &i, max);                                                   \
        *start = i;                                                           \
    }

static void digit(const char *buf, size_t *start, size_t max)
{
    if (*start < max && buf[*start] == '0') ++*start;
}

static void sign(const char *buf, size_t *start, size_t max)
{
    size_t i = *start;
    if (i <= max && buf[i] == '-') i++; // alarm: out-of-bounds
    digit(buf, &i, max);
    *start = i;
}

LEVEL(number, sign)
LEVEL(scalar, number)
LEVEL(member, scalar)
LEVEL(object, member)
LEVEL(array, object)
LEVEL(value, array)

size_t parse(const char *buf, size_t max)
{
    size_t i = 0;
    value(buf, &i, max);
    return i;
}
