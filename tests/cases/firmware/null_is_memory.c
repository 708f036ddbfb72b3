/* A boot loader reads the vector table at address 0, built with -fno-delete-null-pointer-checks. */
#include <stdint.h>
uint32_t initial_stack(void) { return *(const volatile uint32_t *)0; }
uint32_t reset_vector(void) { return ((const volatile uint32_t *)0)[1]; }
static int value, *maybe;
void choose(void) { maybe = &value; }
int forgotten(void) { return *maybe; } // alarm: null-dereference
