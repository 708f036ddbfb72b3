/* Time in floating point. */
volatile unsigned char event;
void wait_for_clock(void);

static void sound(void)
{
  static double seconds;
  static float total;
  seconds += 0.01;
  total += 0.01f;
  event = (int)(seconds * 1000) > (int)total; // proven
}

static void faulty(void)
{
  static double seconds;
  static float total;
  seconds += 1.0;
  total += 0.01f;
  event = (int)(seconds * 1000) > (int)total; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
    wait_for_clock();
  }
}
