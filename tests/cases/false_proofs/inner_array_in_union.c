/* An array in a union has its own bounds. */
#include <string.h>
static struct { union { char text[4]; int number; } value; int guard[4]; } entry;

int main(void)
{
    strcpy(entry.value.text, "too long"); // alarm: out-of-bounds
    return entry.guard[0] != 0;
}
