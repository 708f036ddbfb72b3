/* Eight fraction bits, in 32-bit arithmetic. The twin's input is too large for it. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static int y1, y2;
  int sum = adc * 16;
  sum += 384 * y1; // proven
  sum -= 179 * y2; // proven
  y2 = y1;
  y1 = sum / 256;
}

static void faulty(void)
{
  static int y1, y2;
  int sum = adc * 16384;
  sum += 384 * y1; // alarm: signed-overflow
  sum -= 179 * y2; // alarm: signed-overflow
  y2 = y1;
  y1 = sum / 256;
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
