/* First-order filters in floating and fixed point. The twin has too few bits. */
volatile unsigned char input;
volatile int output;

static void sound(void)
{
  static float slow, high, previous;
  static int fixed;
  float x = input;
  slow += 0.001f * (x - slow);
  high = 0.995f * (high + x - previous);
  previous = x;
  fixed += (input * 256 - fixed) >> 4;
  output = (int)slow + (int)high; // proven
  output = fixed * 16384; // proven
}

static void faulty(void)
{
  static float slow, high, previous;
  static int fixed;
  float x = input;
  slow += 0.001f * (x - slow);
  high = 0.995f * (high + x - previous);
  previous = x;
  fixed += (input * 256 - fixed) >> 4;
  output = (int)slow + (int)high; // proven
  output = fixed * 65536; // alarm: signed-overflow
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
