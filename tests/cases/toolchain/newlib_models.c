/* Where the full newlib differs from glibc. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int long_long(void) { char text[2]; return sprintf(text, "%llu", 5ULL); }
int only_int(int n) { char text[12]; return siprintf(text, "%d", n); }
int no_floats(void) { return iprintf("%f %s", 1.0, "x"); } // alarm: invalid-pointer

char after_the_last_token(void)
{
    char text[] = "a", *rest;
    strtok_r(text, " ", &rest);
    return *rest; // alarm: null-dereference
}

int tokens(void)
{
    char text[] = "a b", *rest;
    int any = 0;
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(0, " ", &rest))
        any = 1;
    return any;
}
