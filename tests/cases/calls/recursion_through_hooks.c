/* A recursive function calls outside code, which may call it again. */
static void (*notify)(void);
static int busy = 2, parts = 1;

void set_hook(void (*hook)(void)) { notify = hook; }
void clear(void) { parts = 0; }

int walk(unsigned depth)
{
    if (depth) walk(depth - 1);
    parts = 1;
    busy = 1;
    if (notify) notify();
    if (depth & 1) return 10 / busy;
    return 10 / parts; // alarm: division-by-zero
}
