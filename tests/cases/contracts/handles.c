/* Structs that a library initializes and keeps. Each is followed by a twin with one slip. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct filter { int16_t taps[8]; uint8_t next; };

void filter_reset(struct filter *f) { memset(f, 0, sizeof *f); }

void filter_push(struct filter *f, int16_t x)
{
    f->taps[f->next] = x; // proven
    if (++f->next == 8) f->next = 0;
}

struct lag { int16_t taps[8]; uint8_t next; };

void lag_reset(struct lag *f) { f->next = 0; }

void lag_push(struct lag *f, int16_t x)
{
    f->taps[f->next] = x; // alarm: out-of-bounds
    if (++f->next > 8) f->next = 0;
}

struct writer { uint8_t *buf; size_t cap, len; };

void writer_init(struct writer *w, uint8_t *buf, size_t cap) { w->buf = buf, w->cap = cap, w->len = 0; }

int writer_add(struct writer *w, const uint8_t *data, size_t n)
{
    if (n > w->cap - w->len) return -1;
    memcpy(w->buf + w->len, data, n);
    w->len += n;
    return 0;
}

struct sink { uint8_t *buf; size_t cap, len; };

void sink_init(struct sink *w, uint8_t *buf, size_t cap) { w->buf = buf, w->cap = cap, w->len = 0; }

int sink_add(struct sink *w, const uint8_t *data, size_t n)
{
    if (n > w->cap) return -1;
    memcpy(w->buf + w->len, data, n); // alarm: out-of-bounds
    w->len += n;
    return 0;
}

struct stack { int *items; int capacity, top; };

void stack_init(struct stack *s, int *items, int capacity)
{
    s->items = items;
    s->capacity = capacity < 0 ? 0 : capacity;
    s->top = 0;
}

void stack_push(struct stack *s, int x) { if (s->top < s->capacity) s->items[s->top++] = x; }

int stack_pop(struct stack *s) { return s->top > 0 ? s->items[--s->top] : 0; }

int stack_peek(const struct stack *s) { return s->items[s->top - 1]; } // alarm: out-of-bounds

struct reader { const uint8_t *at, *end; };

int reader_byte(struct reader *r) { return r->at < r->end ? *r->at++ : -1; }

int reader_word(struct reader *r)
{
    if (r->at >= r->end) return -1;
    return r->at[0] + r->at[1]; // alarm: out-of-bounds
}

void lock(void), unlock(void);

struct fifo { uint8_t *data; size_t size, in; };

int fifo_init(struct fifo *f, uint8_t *data, size_t size)
{
    if (size == 0) return -1;
    f->data = data;
    f->size = size;
    f->in = 0;
    return 0;
}

static void advance(struct fifo *f) { f->in = (f->in + 1) % f->size; }

void fifo_put(struct fifo *f, uint8_t byte)
{
    size_t at = f->in;
    lock();
    f->data[at] = byte;
    unlock();
    advance(f);
}

/* Whoever has the address of a field may store anything in it. */
struct dial { int steps[4]; unsigned at; };
void ask(unsigned *answer);

void dial_reset(struct dial *d) { d->at = 0; }
void dial_ask(struct dial *d) { ask(&d->at); }
int dial_step(const struct dial *d) { return d->steps[d->at]; } // alarm: out-of-bounds

/* Two pointers may lead to one struct. */
struct slot { int cells[4]; unsigned at; };

void slot_reset(struct slot *s) { s->at = 0; }

int slot_borrow(struct slot *a, const struct slot *b)
{
    a->at = 9;
    int x = b->cells[b->at]; // alarm: out-of-bounds
    a->at = 0;
    return x;
}

/* One of an array is written without a test. */
struct lane { int cells[4]; unsigned at; };

void lane_reset(struct lane *l) { l->at = 0; }
void lanes_set(struct lane *lanes, size_t count, unsigned at) { while (count) lanes[--count].at = at; }
int lane_cell(const struct lane *l) { return l->cells[l->at]; } // alarm: out-of-bounds

/* The library hands out a struct of its own that is not in order. */
struct port { int cells[4]; unsigned at; };
static struct port spare;

void port_reset(struct port *p) { p->at = 0; }
struct port *port_spare(unsigned at) { spare.at = at; return &spare; }
int port_cell(const struct port *p) { return p->cells[p->at]; } // alarm: out-of-bounds
