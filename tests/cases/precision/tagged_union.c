/* The tag of a queued union tells which member holds. */
#include <string.h>

struct event {
    enum { KEY, TEXT, RATE } kind;
    union {
        int key;
        const char *text;
        int period;
    } as;
};
static struct event queue[4], loose[4];
static unsigned head, tail;

void key(int code)
{
    queue[head & 3].kind = KEY;
    queue[head & 3].as.key = code;
    head++;
}

void text(void)
{
    queue[head & 3].kind = TEXT;
    queue[head & 3].as.text = "hi";
    head++;
}

int pop(void)
{
    if (head == tail)
        return 0;
    struct event e = queue[tail++ & 3];
    return e.kind == TEXT ? e.as.text[0] : e.as.key; // proven
}

int pop_wrongly(void)
{
    struct event e = queue[tail++ & 3];
    return e.kind != KEY ? 0 : e.as.text[0]; // alarm: invalid-pointer
}

/* The index moves between the two writes. */
void loose_key(int code) { loose[head & 3].kind = KEY; loose[head & 3].as.key = code; }
void loose_text(void) { loose[head++ & 3].kind = TEXT; loose[head & 3].as.text = "hi"; }
int loose_peek(void)
{
    struct event *e = &loose[tail & 3];
    return e->kind == TEXT ? e->as.text[0] : 0; // alarm: invalid-pointer
}

static struct { struct event slots[40]; unsigned char in, out; } ring;

static void push(const struct event *e)
{
    ring.slots[ring.in] = *e;
    ring.in = (ring.in + 1) % 40;
}

static int take(struct event *into)
{
    if (ring.in == ring.out)
        return 0;
    memcpy(into, &ring.slots[ring.out], sizeof *into);
    ring.out = (ring.out + 1) % 40;
    return 1;
}

void post(int what, int code)
{
    struct event e;
    switch (what) {
    case 0: e.kind = KEY; e.as.key = code; break;
    case 1: e.kind = TEXT; e.as.text = "hello"; break;
    default: e = (struct event){RATE, {.period = (code & 7) + 1}};
    }
    push(&e);
}

static int show(const struct event *e) { return e->as.text[4]; } // proven

int serve(void)
{
    struct event e;
    if (!take(&e))
        return 0;
    switch (e.kind) {
    case TEXT: return show(&e);
    case RATE: return 1000 / e.as.period; // proven
    default: return 1000 / e.as.key; // alarm: division-by-zero
    }
}
