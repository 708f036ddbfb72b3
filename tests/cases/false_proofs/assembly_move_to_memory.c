/* A move between operands is a store if one of them is in memory. */
static int parts = 1;

int main(void)
{
    __asm__ volatile("mov %1, %0" : : "m"(parts), "r"(0) : "memory");
    return 100 / parts; // alarm: division-by-zero
}
