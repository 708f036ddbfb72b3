/* Another file may replace what is weak, and may fail to define it. */
__attribute__((weak)) const int parts = 1;
#pragma weak slots
const int slots = 1;
int default_rate(void) { return 1; }
#pragma weak rate = default_rate
int rate(void);
void hook(void) __attribute__((weak));
void tested(void) __attribute__((weak));
static void other(void) __attribute__((weakref("missing")));
volatile int which;

int main(void)
{
    switch (which) {
    case 0: return 100 / parts; // alarm: division-by-zero
    case 1: return 100 / slots; // alarm: division-by-zero
    case 2: return 100 / rate(); // alarm: division-by-zero
    case 3: hook(); break; // alarm: null-dereference
    case 4: other(); break; // alarm: null-dereference
    case 5: return 100 / (rate == default_rate); // alarm: division-by-zero
    case 6: return 100 / (rate != default_rate); // alarm: division-by-zero
    default: if (tested) tested();
    }
    return 0;
}
