/* A leaky sum in each element of an array. */
volatile unsigned char input;
volatile int output;

static void sound(void)
{
  static float level[3];
  for (int i = 0; i < 3; i++) {
    float *p = &level[i];
    *p += input - *p * 0.1f; // proven
    output = (int)*p; // proven
  }
}

static void faulty(void)
{
  static float level[3];
  for (int i = 0; i < 3; i++) {
    float *p = &level[i];
    *p += input - *p * 2.1f; // proven
    output = (int)*p; // alarm: float-to-int
  }
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
