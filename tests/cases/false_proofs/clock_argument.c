/* The clock function advances the time that it is handed, as `vTaskDelayUntil` does. */
static int table[4];
void wait_until(unsigned *last, const unsigned *period);

int main(void)
{
    unsigned last = 0, period = 1;
    for (;;) {
        wait_until(&last, &period);
        table[period] = 0;
        table[last] = 0; // alarm: out-of-bounds
    }
}
