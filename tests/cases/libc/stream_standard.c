/* A standard stream changes its own buffer, and nothing else. */
#include <stdio.h>

static char table[4];
static unsigned char buffer[64];
int slot;

static void buffer_on_the_stack(void)
{
    char local[64];
    setvbuf(stdout, local, _IOFBF, sizeof local);
}

int main(int argc, char **argv)
{
    setvbuf(stdout, (char *)buffer, _IOFBF, sizeof buffer);
    slot = buffer[0] = 0;
    printf("z");
    if (argc == 1)
        return table[slot];
    if (argc == 2)
        return table[buffer[0]]; // alarm: out-of-bounds
    buffer_on_the_stack();
    return puts("z"); // alarm: invalid-pointer
}
