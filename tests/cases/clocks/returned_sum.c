/* The new count comes back from a function, and is sometimes reset. */
volatile unsigned char event;
void wait_for_clock(void);

static int sound_next(int count) { return count + event * 2; } // proven

static void sound(void)
{
  static int total;
  total = sound_next(total);
  if (!event) total = 0;
}

static int faulty_next(int count) { return count + event * 3; } // alarm: signed-overflow

static void faulty(void)
{
  static int total;
  total = faulty_next(total);
  if (!event) total = 0;
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
    wait_for_clock();
  }
}
