/* An alpha-beta tracker, which predicts and corrects in place. */
volatile short adc;
volatile int dac;

static void sound(void)
{
  static float position, speed;
  position += speed * 0.01f;
  float error = adc - position;
  speed += 10.0f * error; // proven
  position += 0.5f * error;
  dac = (int)position; // proven
}

static void faulty(void)
{
  static float position, speed;
  position += speed * 0.01f;
  float error = adc - position;
  speed += -10.0f * error; // alarm: float-overflow
  position += 0.5f * error;
  dac = (int)position; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
