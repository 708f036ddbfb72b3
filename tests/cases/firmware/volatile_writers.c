/* Whoever may store to a volatile variable, its readers see the value. */
#include <string.h>
extern volatile int choice;
void on_event(void (*callback)(void));
void fill(volatile int *where);

static volatile int by_uncalled = 1, by_unused = 1, by_callback = 1, by_pointer = 1, by_copy = 1;
static volatile int by_outside = 1, later = 1, chained = 1, link = 1, safe = 1, never = 1;
volatile int by_other_file = 1;
static volatile int in_section __attribute__((section(".noinit"))) = 1;
static struct { volatile int set, unset; } pair = {1, 1};
static volatile int *target = &by_pointer;

void uncalled(void) { by_uncalled = 0; safe = 7; link = 0; *target = 0; }
__attribute__((unused)) static void unused(void) { by_unused = 0; safe = 3; }
static void callback(void) { by_callback = 0; }

int main(void)
{
    on_event(callback);
    fill(&by_outside);
    by_uncalled = by_unused = by_callback = by_pointer = by_outside = by_other_file = 2;
    in_section = later = safe = pair.set = 2;
    switch (choice) {
    case 0: return by_uncalled ? 100 / by_uncalled : 0; // alarm: division-by-zero
    case 1: return 100 / by_unused; // alarm: division-by-zero
    case 2: return 100 / by_callback; // alarm: division-by-zero
    case 3: return 100 / by_pointer; // alarm: division-by-zero
    case 4: return 100 / by_outside; // alarm: division-by-zero
    case 5: return 100 / by_other_file; // alarm: division-by-zero
    case 6: return 100 / in_section; // alarm: division-by-zero
    case 7: return 100 / never; // alarm: division-by-zero
    case 8: return 100 / pair.unset; // alarm: division-by-zero
    case 9: return 100 / later; // alarm: division-by-zero
    case 10: return 100 / chained; // alarm: division-by-zero
    case 11: return 100 / by_copy; // alarm: division-by-zero
    case 12: return 100 / safe + 100 / pair.set; // proven
    }
    later = 0;
    chained = link;
    memset((void *)&by_copy, 0, sizeof by_copy);
    return 0;
}
