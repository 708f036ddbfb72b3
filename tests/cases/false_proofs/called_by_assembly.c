/* Assembly calls one function by name and another through an operand, and they change variables. */
static int parts = 1, slots = 1;
void by_name(void) { parts = 0; }
static void by_address(void) { slots = 0; }
volatile int which;

int main(void)
{
    if (which) {
        __asm__ volatile("call by_name");
        return 100 / parts; // alarm: division-by-zero
    }
    __asm__ volatile("call *%0" : : "r"(by_address));
    return 100 / slots; // alarm: division-by-zero
}
