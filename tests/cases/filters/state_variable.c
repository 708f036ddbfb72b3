/* A state-variable filter. The twin has negative damping. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static float low, band;
  low += 0.1f * band;
  float high = adc - low - 0.5f * band;
  band += 0.1f * high; // proven
  dac = (int)low; // proven
}

static void faulty(void)
{
  static float low, band;
  low += 0.1f * band;
  float high = adc - low - -0.5f * band;
  band += 0.1f * high; // proven
  dac = (int)low; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
