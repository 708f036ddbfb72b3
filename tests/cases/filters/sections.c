/* A loop over transposed sections, of which the twin has an unstable last one. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static const float c[3][5] = {
    {0.0675f, 0.1349f, 0.0675f, -1.143f, 0.4128f},
    {0.9f, -1.4f, 0.9f, -1.4f, 0.8f},
    {0.02f, 0.04f, 0.02f, -1.56f, 0.64f},
  };
  static float z[3][2];
  float v = adc;
  for (int s = 0; s < 3; s++) {
    float out = c[s][0] * v + z[s][0]; // proven
    z[s][0] = c[s][1] * v - c[s][3] * out + z[s][1]; // proven
    z[s][1] = c[s][2] * v - c[s][4] * out; // proven
    v = out;
  }
  dac = (int)v; // proven
}

static void faulty(void)
{
  static const float c[3][5] = {
    {0.0675f, 0.1349f, 0.0675f, -1.143f, 0.4128f},
    {0.9f, -1.4f, 0.9f, -1.4f, 0.8f},
    {0.02f, 0.04f, 0.02f, -1.56f, 0.5f},
  };
  static float z[3][2];
  float v = adc;
  for (int s = 0; s < 3; s++) {
    float out = c[s][0] * v + z[s][0]; // proven
    z[s][0] = c[s][1] * v - c[s][3] * out + z[s][1]; // alarm: float-overflow
    z[s][1] = c[s][2] * v - c[s][4] * out; // proven
    v = out;
  }
  dac = (int)v; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
