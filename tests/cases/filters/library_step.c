/* Callers step and reset the filters in any order. */
static float w1, w2, v1, v2;

void reset(void)
{
  w1 = w2 = v1 = v2 = 0;
}

int sound(short x)
{
  float w = x + 1.143f * w1 - 0.4128f * w2; // proven
  float y = 0.0675f * (w + 2 * w1 + w2); // proven
  w2 = w1;
  w1 = w;
  return (int)y; // proven
}

int faulty(int x)
{
  float v = x + 1.143f * v1 - 0.4128f * v2; // proven
  v2 = v1;
  v1 = v;
  return (int)v; // alarm: float-to-int
}
