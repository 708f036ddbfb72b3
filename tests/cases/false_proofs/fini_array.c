/* `.fini_array` and the destructors run after `main`, those with a higher number first. */
static int parts = 1, rest = 1, share;
static void last(void) { share = 100 / parts; } // alarm: division-by-zero
static void (*const entry)(void) __attribute__((used, section(".fini_array"))) = last;
__attribute__((destructor(101))) static void late(void) { share = 100 / rest; } // alarm: division-by-zero
__attribute__((destructor(102))) static void early(void) { rest = 0; }
int main(void) { parts = 0; return 0; }
