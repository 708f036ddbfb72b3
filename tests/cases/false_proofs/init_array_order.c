/* Compilers emit two variables of one section in either order. */
static int parts, share;
static void set(void) { parts = 1; }
static void use(void) { share = 100 / parts; } // alarm: division-by-zero
static void (*const one)(void) __attribute__((used, section(".init_array"))) = set;
static void (*const two)(void) __attribute__((used, section(".init_array"))) = use;
int main(void) { return 100 / parts; }
