/* A state-space model of order three, as a matrix product. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static const double a[3][3] = {{0.9, 0.3, 0}, {-0.4, 0.85, 0.2}, {0.1, -0.3, 0.7}};
  static const double b[3] = {0, 1, 0.5};
  static double state[3];
  double next[3], u = adc;
  for (int i = 0; i < 3; i++) {
    next[i] = b[i] * u;
    for (int j = 0; j < 3; j++) next[i] += a[i][j] * state[j]; // proven
  }
  for (int i = 0; i < 3; i++) state[i] = next[i]; // proven
  dac = (int)state[0]; // proven
}

static void faulty(void)
{
  static const double a[3][3] = {{0.9, 0.3, 0}, {-0.4, 1.3, 0.2}, {0.1, -0.3, 0.7}};
  static const double b[3] = {0, 1, 0.5};
  static double state[3];
  double next[3], u = adc;
  for (int i = 0; i < 3; i++) {
    next[i] = b[i] * u;
    for (int j = 0; j < 3; j++) next[i] += a[i][j] * state[j]; // alarm: float-overflow
  }
  for (int i = 0; i < 3; i++) state[i] = next[i]; // proven
  dac = (int)state[0]; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
