/* `x - 0.2 * x`, split over a function and a pointer. */
volatile unsigned char input;
volatile int output;

static double sound_share(double x) { return x * 0.2; }

static void sound(void)
{
  static const int table[206] = {1};
  struct { double x; } sample = {input}, *p = &sample;
  p->x -= sound_share(p->x);
  output = table[(int)(0.5 + p->x)]; // proven
}

static double faulty_share(double x) { return x * 0.19; }

static void faulty(void)
{
  static const int table[206] = {1};
  struct { double x; } sample = {input}, *p = &sample;
  p->x -= faulty_share(p->x);
  output = table[(int)(0.5 + p->x)]; // alarm: out-of-bounds
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
