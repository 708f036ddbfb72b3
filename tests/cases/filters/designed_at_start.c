/* The coefficients are computed once, at run time. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static struct { float b0, a1, a2, z1, z2; } filter, *f = &filter;
  float k = 0.003f, q = 0.707f, n = 1 / (1 + k / q + k * k);
  f->b0 = k * k * n;
  f->a1 = 2 * (k * k - 1) * n;
  f->a2 = (1 - k / q + k * k) * n;
  while (adc) {
    float x = adc, out = x * f->b0 + f->z1;
    f->z1 = 2 * x * f->b0 + f->z2 - f->a1 * out; // proven
    f->z2 = x * f->b0 - f->a2 * out;
    dac = (int)out; // proven
  }
}

static void faulty(void)
{
  static struct { float b0, a1, a2, z1, z2; } filter, *f = &filter;
  float k = 0.003f, q = -0.707f, n = 1 / (1 + k / q + k * k);
  f->b0 = k * k * n;
  f->a1 = 2 * (k * k - 1) * n;
  f->a2 = (1 - k / q + k * k) * n;
  while (adc) {
    float x = adc, out = x * f->b0 + f->z1;
    f->z1 = 2 * x * f->b0 + f->z2 - f->a1 * out; // alarm: float-overflow
    f->z2 = x * f->b0 - f->a2 * out; // alarm: float-overflow
    dac = (int)out; // alarm: float-to-int
  }
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
