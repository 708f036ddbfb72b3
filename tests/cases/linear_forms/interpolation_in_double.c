/* The search and the division are in different functions. */
volatile short input;
volatile int output;

static const double sound_xs[5] = {-32768, -1000, 0, 50, 32767};

static int sound_segment(double x)
{
  int i;
  for (i = 0; i < 3; i++)
    if (x <= sound_xs[i + 1]) break;
  return i;
}

static void sound(void)
{
  double x = input;
  int i = sound_segment(x);
  double width = sound_xs[i + 1] - sound_xs[i];
  output = (int)(100 * (x - sound_xs[i]) / width); // proven
}

static const double faulty_xs[5] = {-1000, -1000, 0, 50, 32767};

static int faulty_segment(double x)
{
  int i;
  for (i = 0; i < 3; i++)
    if (x <= faulty_xs[i + 1]) break;
  return i;
}

static void faulty(void)
{
  double x = input;
  int i = faulty_segment(x);
  double width = faulty_xs[i + 1] - faulty_xs[i];
  output = (int)(100 * (x - faulty_xs[i]) / width); // alarm: division-by-zero, float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
