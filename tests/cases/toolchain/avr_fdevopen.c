/* The first stream of `fdevopen` becomes `stdout`, so `printf` calls `put`. */
#include <stdio.h>
static char table[4];
static int column;
static int put(char c, FILE *stream) { column = 9; return 0; }
int main(void)
{
    fdevopen(put, 0);
    column = 0;
    printf("z");
    return table[column]; // alarm: out-of-bounds
}
