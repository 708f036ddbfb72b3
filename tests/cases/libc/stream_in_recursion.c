/* The deepest call closes a stream that its callers still use. */
#include <stdio.h>

static FILE *shared;

static void descend(unsigned depth)
{
    FILE *mine = shared;
    if (depth == 40) {
        fclose(mine);
        shared = 0;
        return;
    }
    descend(depth + 1);
    if (depth == 30)
        fputc('x', mine); // alarm: invalid-pointer
}

int main(void)
{
    shared = fopen("log", "w");
    if (shared)
        descend(0);
    return 0;
}
