/* An arena that pads each block to a multiple of eight, and is linked through its blocks. */
#include <stddef.h>
#include <stdint.h>

struct node { struct node *next; int divisor; };
static unsigned char arena[128];
static size_t used;
volatile int out;

static void *take(size_t size)
{
    size_t padding = -(uintptr_t)(arena + used) & 7;
    if (size + padding > sizeof arena - used)
        return NULL;
    void *block = arena + used + padding;
    used += padding + size;
    return block;
}

int main(void)
{
    struct node *head = NULL;
    for (int i = 0; i < 3; i++) {
        take(3);
        struct node *made = take(sizeof *made);
        made->next = head; // proven
        made->divisor = i;
        head = made;
    }
    out = 10 / head->next->divisor; // proven
    if (out)
        out = 10 / ((uintptr_t)arena % 8 != 5); // alarm: division-by-zero
    if (out)
        out = 10 / head->next->next->divisor; // alarm: division-by-zero
}
