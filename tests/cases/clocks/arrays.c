/* One counter for each channel. */
volatile unsigned char event;
void wait_for_clock(void);

static void sound(void)
{
  static int errors[4];
  for (int i = 0; i < 4; i++)
    if (event) errors[i] += 190 * i; // proven
}

static void faulty(void)
{
  static int errors[4];
  for (int i = 0; i < 4; i++)
    if (event) errors[i] += 200 * i; // alarm: signed-overflow
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
    wait_for_clock();
  }
}
