/* Variable-length arrays, flexible members and compound literals. */
#include <stdlib.h>

volatile int input;

static int last(int n)
{
    int values[n];
    for (int i = 0; i < n; i++)
        values[i] = i;
    if (input)
        values[n] = 0; // alarm: out-of-bounds
    return values[n - 1] + (int)(sizeof values / sizeof *values); // proven
}

static int corner(int rows, int columns, int grid[rows][columns])
{
    if (input)
        return grid[rows][0]; // alarm: out-of-bounds
    return grid[rows - 1][columns - 1];
}

static void sizes(int n)
{
    if (n < 0 || n > 100)
        return;
    char padded[n + 1];
    padded[0] = 0;
    char bare[n]; // alarm: out-of-bounds
}

static int escaped(int n)
{
    int *p;
    {
        int values[n];
        p = values;
        *p = 1;
    }
    return *p; // alarm: invalid-pointer
}

struct packet {
    short length;
    char data[];
};

static void flexible(void)
{
    struct packet *packet = malloc(sizeof *packet + 4);
    if (!packet)
        return;
    packet->data[3] = 0;
    if (input)
        packet->data[4] = 0; // alarm: out-of-bounds
    free(packet);
}

static int literals(void)
{
    int *p = (int[]){[2] = 5, [0] = 1};
    int share = 10 / p[2];
    return share / p[1]; // alarm: division-by-zero
}

int main(void)
{
    int grid[2][3] = {0};
    last(5);
    corner(2, 3, grid);
    sizes(input);
    escaped(2);
    flexible();
    return literals();
}
