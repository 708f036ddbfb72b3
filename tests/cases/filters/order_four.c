/* Direct form II of order four. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static const float a[5] = {1, -2.3695f, 2.3140f, -1.0547f, 0.1874f};
  static const float b[5] = {0.0048f, 0.0193f, 0.0289f, 0.0193f, 0.0048f};
  static float w[5];
  float y = 0;
  w[0] = adc;
  for (int i = 1; i < 5; i++) w[0] -= a[i] * w[i]; // proven
  for (int i = 0; i < 5; i++) y += b[i] * w[i]; // proven
  for (int i = 4; i > 0; i--) w[i] = w[i - 1];
  dac = (int)y; // proven
}

static void faulty(void)
{
  static const float a[5] = {1, -2.3695f, 2.3140f, -1.0547f, 0.0874f};
  static const float b[5] = {0.0048f, 0.0193f, 0.0289f, 0.0193f, 0.0048f};
  static float w[5];
  float y = 0;
  w[0] = adc;
  for (int i = 1; i < 5; i++) w[0] -= a[i] * w[i]; // alarm: float-overflow
  for (int i = 0; i < 5; i++) y += b[i] * w[i]; // proven
  for (int i = 4; i > 0; i--) w[i] = w[i - 1];
  dac = (int)y; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
