#include <stdarg.h>

volatile int input;

static int sum_of_list(int count, va_list list)
{
    int total = 0;
    while (count-- > 0)
        total += va_arg(list, int);
    return total;
}

static int sum(int count, ...)
{
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    int total = sum_of_list(count, list) + sum_of_list(1, copy); // proven
    va_end(copy);
    va_end(list);
    return total;
}

static int store(int unused, ...)
{
    va_list list;
    va_start(list, unused);
    double value = va_arg(list, double);
    int *place = va_arg(list, int *);
    va_end(list);
    return *place = (int)value;
}

static int second(int unused, ...)
{
    va_list list;
    va_start(list, unused);
    (void)va_arg(list, int);
    int value = va_arg(list, int); // alarm: uninitialized
    va_end(list);
    return value;
}

int main(void)
{
    int stored, r = 100 / sum(3, 1, (char)2, 3); // proven
    if (input)
        r = 100 / sum(2, 1, -2); // alarm: division-by-zero
    store(0, 2.5f, &stored);
    r = 100 / stored;
    if (input)
        r = 100 / (stored - 2); // alarm: division-by-zero
    if (input)
        second(0, 1);
    return r;
}
