/* Direct form I, with tables and loops. The twin has a pole outside the unit circle. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static const float b[3] = {0.0675f, 0.1349f, 0.0675f}, a[3] = {1, -1.143f, 0.4128f};
  static float x[3], y[3];
  float sum = 0;
  x[0] = adc;
  for (int i = 0; i < 3; i++) sum += b[i] * x[i];
  for (int i = 1; i < 3; i++) sum -= a[i] * y[i]; // proven
  y[0] = sum;
  for (int i = 2; i > 0; i--) {
    x[i] = x[i - 1];
    y[i] = y[i - 1];
  }
  dac = (int)sum; // proven
}

static void faulty(void)
{
  static const float b[3] = {0.0675f, 0.1349f, 0.0675f}, a[3] = {1, -1.143f, 1.01f};
  static float x[3], y[3];
  float sum = 0;
  x[0] = adc;
  for (int i = 0; i < 3; i++) sum += b[i] * x[i];
  for (int i = 1; i < 3; i++) sum -= a[i] * y[i]; // proven
  y[0] = sum;
  for (int i = 2; i > 0; i--) {
    x[i] = x[i - 1];
    y[i] = y[i - 1];
  }
  dac = (int)sum; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
