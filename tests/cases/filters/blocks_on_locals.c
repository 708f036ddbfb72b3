/* The state is loaded, runs through a block of any length, and is saved. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static float saved[2];
  float x = saved[0], y = saved[1];
  for (int left = adc; left > 0; left--) {
    float next = 1.5f * x - 0.7f * y + adc; // proven
    y = x;
    x = next;
  }
  saved[0] = x;
  saved[1] = y;
  dac = (int)x; // proven
}

static void faulty(void)
{
  static float saved[2];
  float x = saved[0], y = saved[1];
  for (int left = adc; left > 0; left--) {
    float next = 1.5f * x - 1.05f * y + adc; // alarm: float-overflow
    y = x;
    x = next;
  }
  saved[0] = x;
  saved[1] = y;
  dac = (int)x; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
