/* Start-up code copies data, walks the constructors' table and calls `main`. */
#include <stdint.h>
extern uint32_t _sidata, _sdata, _edata, _estack;
extern void (*__init_array_start[])(void), (*__init_array_end[])(void);
int divider = 4;
static int parts, slots = 1, share;
int main(void);

__attribute__((constructor)) static void prepare(void) { parts = 1; slots = 0; }

void Reset_Handler(void)
{
    for (uint32_t *from = &_sidata, *to = &_sdata; to < &_edata;)
        *to++ = *from++;
    for (void (**p)(void) = __init_array_start; p < __init_array_end; p++)
        (*p)();
    main();
}

__attribute__((section(".isr_vector"))) void (*const vectors[])(void) = {
    (void (*)(void))&_estack, Reset_Handler};

int main(void)
{
    share = 100 / divider / parts;
    return share / slots; // alarm: division-by-zero
}
