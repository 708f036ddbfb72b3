/* `quick_exit` runs its handlers, and `errx` runs the destructors. */
#include <stdlib.h>
_Noreturn void errx(int, const char *, ...);
static int parts = 1, rest = 1, share;
volatile int which;
static void quick(void) { share = 100 / parts; } // alarm: division-by-zero
__attribute__((destructor)) static void report(void) { share = 100 / rest; } // alarm: division-by-zero

int main(void)
{
    if (which) {
        rest = 0;
        errx(1, "failed");
    }
    at_quick_exit(quick);
    parts = 0;
    quick_exit(0);
}
