/* The same, by clamping the difference. */
volatile signed char input;
volatile unsigned char rate;
volatile short dac;

static void sound(void)
{
  static int y;
  int change = input - y, most = rate & 15;
  if (change > most) change = most;
  if (change < -most) change = -most;
  y += change;
  __absint_assert(y >= -128 && y <= 127); // proven
}

static void faulty(void)
{
  static int y;
  int change = input - y, most = rate & 15;
  if (change > most) change = most;
  if (change < -most) change = most;
  y += change;
  __absint_assert(y >= -128 && y <= 127); // alarm: assertion
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
