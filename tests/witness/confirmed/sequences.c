/* A handle gets its state from the library's own calls. */
struct average { int sum, count; };
struct stack { unsigned top; int items[3]; };
static int armed, scale = 1;

void average_reset(struct average *a) { a->sum = a->count = 0; }
int average(const struct average *a) { return (a->sum & 255) / a->count; } // fails in C too with: average_reset(a); average(a)

void stack_init(struct stack *s) { s->top = 0; }
void push(struct stack *s) { s->items[s->top++] = 1; } // fails in C too with: stack_init(s); 4 times: push(s)

void arm(int code) { armed = code == 77; }
void fire(void) { if (armed) scale = 0; }
int scaled(void) { return 100 / scale; } // fails in C too with: arm(code = 77); fire(); scaled()
