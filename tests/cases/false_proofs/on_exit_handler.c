/* `exit` runs the handlers of `on_exit`, as it does those of `atexit`. */
#include <stdlib.h>
static int parts = 1, share;
static void report(int status, void *unused) { share = 100 / parts; } // alarm: division-by-zero

int main(void)
{
    on_exit(report, 0);
    parts = 0;
    exit(0);
}
