/* Hardware calls what a vector table lists, in the state that the program has reached. */
#include <stdint.h>
static int parts = 1, slots, share;
int main(void);
static void reset(void) { slots = 1; main(); }
static void tick(void) { share = 100 / parts; } // alarm: division-by-zero
static void fault(void) { share = 100 % parts; } // alarm: division-by-zero
static void (*const vectors[])(void) __attribute__((used, section(".isr_vector"))) = {reset, tick};
const uintptr_t more_vectors[] = {(uintptr_t)fault};

int main(void)
{
    tick();
    share = 100 / slots;
    parts = 0;
    for (;;) {}
}
