/* Every order is safe here, or C fixes the order. */
#include <ctype.h>
#include <math.h>
#include <string.h>

static const unsigned char input[8] = {1, 2, 3, 4, 5, 6, 7, 8};
static int position, level, other, table[4];
static int next(void) { return input[position++]; }
static int raise_level(void) { level = 2; return 0; }
static int clear_level(void) { level = 0; return 0; }
static int set_other(void) { other = 1; return 0; }
static int add(int a, int b) { return a + b; }

int any_order(void) { position = 0; return 100 / add(next(), next()); }
int many(void) { position = 0; return 100 / (next() + next() + next() + next() + next()); }
int apart(void) { level = 1; return 10 / (set_other() + level); }
int either_value(void) { level = 1; return 10 / (raise_level() + level); }
int comma(void) { level = 0; return 10 / (raise_level(), level); }
int logical(void) { level = 0; return raise_level() || 10 / level; }
int nested(void) { level = 0; return add(1, (raise_level(), 10 / level)); }
int compound(void) { level = 0; level += raise_level(); return 10 / level; }
int assigned(void) { return 10 / (clear_level() + (level = position & 1 ? 1 : 2)); }
int assigned_value(int x) { return 10 / (clear_level() + (level = (x & 1) + 1)); }
int store_last(void) { level = clear_level() + 1; return 10 / level; }
int untaken(int *p) { level = 0; p = 0; return (p ? *p + level : 0) + raise_level(); }

int counted(void)
{
    level = 1;
    add(level++, raise_level());
    return 10 / (level - 1);
}

struct ring { int a, b, c, d, e, f, g, h, i, j, k, l, count; };
static int bump(struct ring *r) { r->count = 1; return 1; }
int many_reads(void)
{
    struct ring ring = {0}, *r = &ring;
    return 10 / (r->a + r->b + r->c + r->d + r->e + r->f + r->g + r->h + r->i + r->j + r->k + r->l
                 + bump(r));
}

static int three(struct ring *r) { r->count = 1; return 3; }
int tested(unsigned char x)
{
    struct ring ring = {x}, *r = &ring;
    return r->a <= three(r) ? table[r->a] : 0; // proven
}

int shared;
int library(void) { shared = 1; return 10 / (shared + (int)strlen("") + (int)fabs(0.0)); }
