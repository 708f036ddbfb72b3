/* Overflow guards by subtraction and by division. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

int32_t mul(int32_t a, int32_t b)
{
    if (a <= 0 || b <= 0 || a > INT32_MAX / b)
        return 0;
    return a * b; // proven
}

int32_t mul_of_any_sign(int32_t a, int32_t b)
{
    if (b <= 0 || a > INT32_MAX / b)
        return 0;
    return a * b; // alarm: signed-overflow
}

int64_t mul_in_four_cases(int64_t a, int64_t b)
{
    if (a > 0) {
        if (b > 0 ? a > INT64_MAX / b : b < INT64_MIN / a)
            return 0;
    } else if (b > 0 ? a < INT64_MIN / b : a != 0 && b < INT64_MAX / a) {
        return 0;
    }
    return a * b; // proven
}

int mul_by_limit(int count, int size)
{
    if (count < 0 || size < 1)
        return -1;
    int most = INT32_MAX / size;
    return count <= most ? size * count : -1; // proven
}

int mul_after_a_step(int count, int size)
{
    if (count < 0 || size < 2 || count > INT32_MAX / size)
        return -1;
    count++;
    return count * size; // alarm: signed-overflow
}

static int fits(int a, int b) { return a >= 0 && b > 0 && a <= INT32_MAX / b; }

int mul_with_helper(int x, int y)
{
    return fits(x, y) ? x * y : 0; // proven
}

static char pool[300];

void clear(size_t n, size_t size)
{
    if (size != 0 && n > sizeof pool / size)
        return;
    memset(pool, 0, n * size); // proven
}

int append_digit(int v, int base, int d)
{
    if (v < 0 || base < 2 || d < 0 || d >= base || v > (INT32_MAX - d) / base)
        return -1;
    return v * base + d; // proven
}

int append_digit_without_room(int v, int base, int d)
{
    if (v < 0 || base < 2 || d < 0 || d >= base || v > INT32_MAX / base)
        return -1;
    return v * base + d; // alarm: signed-overflow
}

int parse(const char *s)
{
    int v = 0;
    while (*s >= '0' && *s <= '9') {
        int d = *s++ - '0';
        if (v > (INT32_MAX - d) / 10) // proven
            return -1;
        v = v * 10 + d; // proven
    }
    return v;
}

char input(void);

int parse_by_index(void)
{
    static const char weights[10];
    char text[200];
    int i = 0, weight = 0;
    for (int k = 0; k < 200; k++)
        text[k] = input();
    while (i < 198 && text[i] >= '0' && text[i] <= '9')
        weight ^= weights[text[i++] - '0']; // proven
    i = input() & 127;
    if (i < 198 && text[i] >= '0' && text[i] <= '9')
        weight ^= weights[text[++i] - '0']; // alarm: out-of-bounds
    return weight;
}
