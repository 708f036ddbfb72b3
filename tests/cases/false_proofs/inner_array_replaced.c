/* `p` leaves `items`, though `p->name` would fit in the object around it. */
#include <string.h>
struct item { char name[8]; };
static struct { struct item items[2]; char guard[8]; } table;

int main(void)
{
    for (struct item *p = table.items; p <= table.items + 2; p++)
        strcpy(p->name, "x"); // alarm: out-of-bounds
    return table.guard[0] != 0;
}
