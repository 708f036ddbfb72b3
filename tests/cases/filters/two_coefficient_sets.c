/* Both of the twin's sets are stable, but switching between them is not. */
volatile short adc;
volatile int dac;

static void sound_step(float a, float b)
{
  static float x, y;
  float next = a * x + b * y + adc;
  y = x;
  x = next;
  dac = (int)x; // proven
}

static void sound(void)
{
  if (adc) sound_step(1.5f, -0.7f);
  else sound_step(1.3f, -0.65f);
}

static void faulty_step(float a, float b)
{
  static float x, y;
  float next = a * x + b * y + adc;
  y = x;
  x = next;
  dac = (int)x; // alarm: float-to-int
}

static void faulty(void)
{
  if (adc) faulty_step(1.5f, -0.7f);
  else faulty_step(-1.4f, -0.65f);
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
