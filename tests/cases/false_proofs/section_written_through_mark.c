/* A write through a section's mark changes the variables in it. */
static int parts __attribute__((used, section("counters"))) = 1;
static int elsewhere = 1;
extern int __start_counters[], __stop_counters[];

int main(void)
{
    for (int *p = __start_counters; p < __stop_counters; p++)
        *p = 0;
    int share = 100 / elsewhere;
    return share / parts; // alarm: division-by-zero
}
