/* A library's volatile state, floats, pointers, copies and local counters. */
enum state { IDLE, BUSY, DONE };
struct sample { int channel, value; };
static const int cost[3] = {1, 2, 3};
static const int other[2] = {1, 2};
static volatile enum state state;
static volatile float gain = 1.0f;
static const int *volatile current = cost;
static volatile struct sample latest;
static volatile int count;

void start(void) { state = BUSY; gain = 2.5f; current = other; }
void finish(int value) { state = DONE; latest = (struct sample){value & 1, value}; }
int price(void) { return cost[state]; } // proven
int too_few(void) { return other[state]; } // alarm: out-of-bounds
int scaled(void) { return (int)(gain * 100.0f); } // proven
int second(void) { return current[1]; }
int third(void) { return current[2]; } // alarm: out-of-bounds
int copied(void) { struct sample copy = latest; return other[copy.channel]; } // proven
int copied_value(void) { struct sample copy = latest; return other[copy.value]; } // alarm: out-of-bounds
void tick(void) { count++; } // alarm: signed-overflow

int delay(void)
{
    int sum = 0;
    for (volatile int i = 0; i < 3; i++) sum += cost[i]; // proven
    for (volatile int i = 0; i <= 3; i++) sum += cost[i]; // alarm: out-of-bounds
    return sum;
}

int local_input(void)
{
    volatile int set_by_a_debugger = 1;
    return 100 / set_by_a_debugger; // alarm: division-by-zero
}
