/* Start-up code calls what `.preinit_array`, `.init_array` and `.ctors` list, in that order. */
static int a, b = 1, c = 1, share;
static void early(void) { a = 1; }
static void middle(void) { share = 100 / a; b = 0; }
static void late(void) { c = 0; }
static void (*const one)(void) __attribute__((used, section(".init_array"))) = middle;
static void (*const two)(void) __attribute__((used, section(".preinit_array"))) = early;
static void (*three[])(void) __attribute__((used, section(".ctors"))) = {late};
volatile int which;

int main(void)
{
    if (which)
        return 100 / c; // alarm: division-by-zero
    share = 100 / a;
    return 100 / b; // alarm: division-by-zero
}
