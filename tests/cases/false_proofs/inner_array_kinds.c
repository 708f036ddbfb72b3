/* An array inside another object has its own bounds, however a pointer into it is made. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
struct header { int kind, length, check; };
struct item { int id; char name[8]; };
static struct { _Alignas(int) char rx[8]; int guard[4]; } port;
static struct { struct item items[2]; struct item spare; } table;
static int matrix[3][4], cube[2][3][4];
static union { char text[4]; int words[4]; } value;

int cast(void) { return ((struct header *)port.rx)->check; } // alarm: out-of-bounds
int cast_fits(void) { return ((struct header *)port.rx)->length; }
void arrow(int i) { struct item *p = table.items + (i & 2); strcpy(p->name, "x"); } // alarm: out-of-bounds
void arrow_fits(int i) { struct item *p = table.items + (i & 1); strcpy(p->name, "x"); }
int row(void) { int *p = matrix[1]; return p[4]; } // alarm: out-of-bounds
int row_by_element(void) { int *p = &matrix[1][0]; return p[4]; } // alarm: out-of-bounds
int row_by_pointer(void) { int (*rows)[4] = matrix; int *p = rows[1]; return p[4]; } // alarm: out-of-bounds
int row_fits(unsigned i) { int *p = matrix[i % 3]; return p[3]; }
int flat(void) { int *p = &matrix[0][0]; return p[11]; }
int flat_by_cast(void) { int *p = (int *)matrix; return p[11]; }
int flat_by_pointer(void) { int (*rows)[4] = matrix; int *p = &rows[0][0]; return p[11]; }
int flat_plane(void) { int *p = &cube[0][0][0]; return p[23]; }
int past_flat(void) { int *p = &matrix[0][0]; return p[12]; } // alarm: out-of-bounds
void all_rows(void) { memset(&matrix[1], 0, 2 * sizeof matrix[0]); }
void in_union(void) { memset(value.text, 0, 5); } // alarm: out-of-bounds
int before(void) { char *p = table.spare.name; return p[-4]; } // alarm: out-of-bounds

static struct item *container(char *name) { return (struct item *)(name - offsetof(struct item, name)); }
int contained(void) { return container(table.items[1].name)->id; }
int past_container(void) { return container(table.items[1].name)[1].id; } // alarm: out-of-bounds
int contained_on_heap(void)
{
    struct item *item = calloc(1, sizeof *item);
    int id = item ? container(item->name)->id : 0;
    free(item);
    return id;
}
