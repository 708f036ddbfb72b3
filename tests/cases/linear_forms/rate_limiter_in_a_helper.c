/* The output follows the input at a limited rate. The twin moves away from it. */
volatile signed char input;
volatile unsigned char rate;
volatile short dac;

static double sound_limit(double wanted, double last, double most)
{
  double change = wanted - last;
  if (-most >= change) return last - most;
  if (most <= change) return most + last;
  return wanted;
}

static void sound(void)
{
  static double y;
  y = sound_limit(input, y, rate & 15);
  dac = (short)y; // proven
}

static double faulty_limit(double wanted, double last, double most)
{
  double change = wanted - last;
  if (-most >= change) return last - most;
  if (most <= change) return last - most;
  return wanted;
}

static void faulty(void)
{
  static double y;
  y = faulty_limit(input, y, rate & 15);
  dac = (short)y; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
