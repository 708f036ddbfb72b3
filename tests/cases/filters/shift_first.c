/* The delay line moves before the sum, as filter generators write it. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static double x[3], y[3];
  x[0] = x[1]; x[1] = x[2]; x[2] = adc / 14.8;
  y[0] = y[1]; y[1] = y[2];
  y[2] = (x[0] + x[2]) + 2 * x[1] + (-0.4128 * y[0]) + (1.143 * y[1]);
  dac = (int)y[2]; // proven
}

static void faulty(void)
{
  static double x[3], y[3];
  x[0] = x[1]; x[1] = x[2]; x[2] = adc / 14.8;
  y[0] = y[1]; y[1] = y[2];
  y[2] = (x[0] + x[2]) + 2 * x[1] + (0.4128 * y[0]) + (1.143 * y[1]);
  dac = (int)y[2]; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
