/* One filter for each of several channels, with a double real pole. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static struct { float x, y; } channel[4];
  for (int i = 0; i < 4; i++) {
    float next = 1.98f * channel[i].x - 0.9801f * channel[i].y + 1e-4f * adc; // proven
    channel[i].y = channel[i].x;
    channel[i].x = next;
    dac = (int)next; // proven
  }
}

static void faulty(void)
{
  static struct { float x, y; } channel[4];
  for (int i = 0; i < 4; i++) {
    float next = 1.99f * channel[i].x - 0.9801f * channel[i].y + 1e-4f * adc; // proven
    channel[i].y = channel[i].x;
    channel[i].x = next;
    dac = (int)next; // alarm: float-to-int
  }
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
