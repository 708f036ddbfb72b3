/* The twin counts for as long as events come. */
volatile unsigned char event;
void wait_for_clock(void);

static void sound(void)
{
  static int count;
  for (unsigned i = 0; i < 8 && event; i++) count++; // proven
}

static void faulty(void)
{
  static int count;
  for (unsigned i = 0; i + 1 != 0 && event; i++) count++; // alarm: signed-overflow
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
    wait_for_clock();
  }
}
