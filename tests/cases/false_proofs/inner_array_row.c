/* A row of an array of arrays keeps its bounds as a pointer. */
#include <string.h>
static char names[4][8];

int main(void)
{
    strcpy(names[0], "0123456789"); // alarm: out-of-bounds
    return names[1][0] != 0;
}
