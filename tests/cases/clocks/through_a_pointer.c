/* A helper counts in a struct. */
volatile unsigned char event;
void wait_for_clock(void);

static void sound_add(int *count, int amount) { *count = amount + *count; } // proven

static void sound(void)
{
  static struct { int good, bad; } frames;
  if (event) sound_add(&frames.good, 1);
  else sound_add(&frames.bad, -500);
}

static void faulty_add(int *count, int amount) { *count = amount + *count; } // alarm: signed-overflow

static void faulty(void)
{
  static struct { int good, bad; } frames;
  if (event) faulty_add(&frames.good, 1);
  else faulty_add(&frames.bad, -600);
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
    wait_for_clock();
  }
}
