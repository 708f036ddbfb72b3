/* The same with `+=`, on a member behind a pointer. */
volatile signed char input;
volatile unsigned char rate;
volatile short dac;

static void sound(void)
{
  static struct { float y, step; } limiter, *p = &limiter;
  float x = input;
  p->step = rate & 15;
  if (x - p->y >= p->step) p->y += p->step;
  else if (p->y - x >= p->step) p->y -= p->step;
  else p->y = x;
  dac = (short)p->y; // proven
}

static void faulty(void)
{
  static struct { float y, step; } limiter, *p = &limiter;
  float x = input;
  p->step = rate & 15;
  if (x - p->y >= p->step) p->y += p->step;
  else if (p->y - x >= p->step) p->y += p->step;
  else p->y = x;
  dac = (short)p->y; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
