/* A handler's address goes into a register. That `main` also calls it proves nothing. */
#include <stdint.h>
static int parts = 1, share;
static void handler(void) { share = 100 / parts; } // alarm: division-by-zero
static void install(void (*f)(void)) { *(volatile uintptr_t *)0x40000010u = (uintptr_t)f; }

int main(void)
{
    handler();
    install(handler);
    parts = 0;
    for (;;) {}
}
