/* A fixed-point filter whose scaling is in a helper: one stable, and one not. */
volatile short adc;
static int y1, y2, z1, z2;

static inline int scale(int x) { return x / 256; }

int main(void)
{
    for (;;) {
        int sum = adc * 16 + 384 * y1 - 179 * y2; // proven
        y2 = y1;
        y1 = scale(sum);
        int unstable = adc * 16 + 384 * z1 - 279 * z2; // alarm: signed-overflow
        z2 = z1;
        z1 = scale(unstable);
    }
}
