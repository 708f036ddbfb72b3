/* The delay line moves with memmove. */
#include <string.h>
volatile short adc;
volatile int dac;

static void sound(void)
{
  static float y[3];
  memmove(y + 1, y, 2 * sizeof y[0]);
  y[0] = 1.5f * y[1] - 0.7f * y[2] + adc;
  dac = (int)y[0]; // proven
}

static void faulty(void)
{
  static float y[3];
  memmove(y + 1, y, sizeof y[0]);
  y[0] = 1.5f * y[1] - 0.7f * y[2] + adc;
  dac = (int)y[0]; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
