/* Without a flag or a map that says so, address 0 is the null pointer. */
#include <stdint.h>
uint32_t initial_stack(void) { return *(const volatile uint32_t *)0; } // alarm: null-dereference
