/* Each function fails in some order that C allows, though not from left to right. */
#include <stdarg.h>

static int level, table[2];
static int raise_level(void) { level = 2; return 0; }
static int clear_level(void) { level = 0; return 0; }
static int get_level(void) { return level; }
static int add(int a, int b) { return a + b; }
static int first(int a, int b) { return a; }

int read_before_call(void) { level = 0; return 10 / (level + raise_level()); } // alarm: division-by-zero
int call_before_read(void) { level = 0; return 10 / (raise_level() + level); } // alarm: division-by-zero
int two_calls(void) { level = 0; return 10 / (raise_level() + get_level()); } // alarm: division-by-zero
int argument(void) { level = 0; return 10 / add(level, raise_level()); } // alarm: division-by-zero
int last_writer(void) { add(clear_level(), raise_level()); return 10 / level; } // alarm: division-by-zero
void left_side(void) { level = 2; table[level] = clear_level(); } // alarm: out-of-bounds
void compound(void) { level = 2; table[level] |= clear_level(); } // alarm: out-of-bounds
void right_side(void) { level = 0; table[raise_level()] = 10 / level; } // alarm: division-by-zero
int condition(void) { level = 0; return (level ? 1 : 0) + raise_level() ? 1 : table[level + 1]; } // alarm: out-of-bounds
int later_condition(void) { level = 0; return 10 / ((level ? 0 : 1) + raise_level()); } // alarm: division-by-zero
int stored(void) { add(clear_level(), level = 1); return 10 / level; } // alarm: division-by-zero
int in_block(void) { level = 0; return 10 / (raise_level() + ({ int t = level; t; })); } // alarm: division-by-zero
int inside_block(void) { level = 0; return add(1, ({ 10 / (raise_level() + level); })); } // alarm: division-by-zero

static int *row;
static int move_row(void) { row = table; return 0; }
int subscript(void) { row = 0; return row[move_row()]; } // alarm: null-dereference

static int (*action)(int);
static int identity(int x) { return x; }
static int choose_action(void) { action = identity; return 0; }
int callee(void) { action = 0; return action(choose_action()); } // alarm: null-dereference

int list(void)
{
    level = 0;
    int pair[2] = {raise_level(), get_level()};
    return 10 / pair[1]; // alarm: division-by-zero
}

struct pair { int a, b; };
int literal(void) { level = 0; return 10 / ((struct pair){raise_level(), level}).b; } // alarm: division-by-zero
int list_without_calls(void)
{
    struct pair counts = {0, 0}, *p = &counts;
    struct pair taken = {p->a++, p->a++};
    return 10 / taken.b; // alarm: division-by-zero
}

/* It fails only if `raise_level` runs between the two calls in the other operand. */
int interleaved(void)
{
    level = 0;
    return 10 / (first(get_level() - get_level() + 2, 0) + raise_level()); // alarm: division-by-zero
}

static int set(int *p) { *p = 1; return 0; }
int through_pointer(void) { int x = 0; return 10 / (set(&x) + x); } // alarm: division-by-zero
int not_yet_set(void) { int x; return first(set(&x), x); } // alarm: uninitialized
int indirect(void) { int (*f)(void) = raise_level; level = 0; return 10 / (f() + level); } // alarm: division-by-zero

static struct { unsigned low : 3; int whole; } flags;
static int set_flags(void) { flags.low = 1; return 0; }
int bit_field(void) { flags.low = 0; return 10 / (set_flags() + flags.low); } // alarm: division-by-zero

static struct pair shared;
static int fill(void) { shared.a = 1; return 0; }
static int member(int unused, struct pair p) { return p.a; }
int whole_struct(void) { shared.a = 0; return 10 / member(fill(), shared); } // alarm: division-by-zero

static int quotient(int a, int b) { return b / a; } // alarm: division-by-zero
static int variadic(int count, ...)
{
    va_list list;
    va_start(list, count);
    int result = quotient(va_arg(list, int), va_arg(list, int));
    va_end(list);
    return result;
}
int two_arguments(void) { return variadic(2, 1, 0); }

int builtin(void)
{
    int sum;
    level = 0;
    __builtin_add_overflow(raise_level(), get_level(), &sum);
    return 10 / sum; // alarm: division-by-zero
}
int atomic(void) { level = 0; return 10 / (raise_level() + __atomic_load_n(&level, 0)); } // alarm: division-by-zero
