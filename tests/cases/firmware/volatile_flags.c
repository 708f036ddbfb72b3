/* Code behind a wait for a flag is reached, even if nothing in sight sets the flag. */
static volatile int only_cleared, cleared_after, lent;
static int zero;
extern volatile int choice;
static void wait_for(volatile int *flag) { while (!*flag) {} }

int main(void)
{
    if (choice == 0) {
        only_cleared = 0;
        while (!only_cleared) {}
        return 1 / zero; // alarm: division-by-zero
    }
    if (choice == 1) {
        while (!cleared_after) {}
        cleared_after = 0;
        return 2 / zero; // alarm: division-by-zero
    }
    wait_for(&lent);
    return 3 / zero; // alarm: division-by-zero
}
