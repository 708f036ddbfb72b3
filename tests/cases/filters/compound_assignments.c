/* A step that assigns each state variable several times. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static float z1, z2;
  float x = adc, y = z1;
  y += 0.0675f * x;
  z1 = 0.1349f * x;
  z1 += z2;
  z1 += 1.143f * y; // proven
  z2 = 0.0675f * x;
  z2 -= 0.4128f * y;
  dac = (int)y; // proven
}

static void faulty(void)
{
  static float z1, z2;
  float x = adc, y = z1;
  y += 0.0675f * x;
  z1 = 0.1349f * x;
  z1 += z2;
  z1 += 1.5f * y; // alarm: float-overflow
  z2 = 0.0675f * x;
  z2 -= 0.4128f * y;
  dac = (int)y; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
