/* An alias that claims more elements than its target has. */
int small[4];
extern int large[10] __attribute__((alias("small")));
int main(void) { return large[8]; } // alarm: out-of-bounds
