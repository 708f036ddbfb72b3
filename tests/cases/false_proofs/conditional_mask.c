/* An instruction that may be skipped masks nothing for sure, and `cli` is anyone's name here. */
static volatile int in;
static int parts = 1, share;
void cli(void);
void Timer_IRQHandler(void) { parts = in; }

int main(void)
{
    __asm volatile("cbz %0, 1f\n cpsid i\n 1:" : : "r"(in));
    if (parts) share = 100 / parts; // alarm: division-by-zero
    cli();
    if (parts) share = 100 / parts; // alarm: division-by-zero
    __asm volatile("cpsid i" : : : "memory");
    if (parts) share = 100 / parts;
    return 0;
}
