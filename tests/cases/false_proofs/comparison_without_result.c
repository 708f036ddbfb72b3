/* `qsort` uses the result of the comparison. */
#include <stdlib.h>
volatile int input = 1;
static int less(const void *a, const void *b) { if (*(const int *)a < *(const int *)b) return -1; }

int main(void)
{
    int pair[2] = {input, input};
    qsort(pair, 2, sizeof *pair, less); // alarm: uninitialized
    return 0;
}
