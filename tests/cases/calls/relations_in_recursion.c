/* What the first calls of a recursion have in common need not hold for the deeper ones. */
volatile int in_small, in_natural;
volatile unsigned char in_byte;
volatile long out;
static unsigned long v1 = 7;
static unsigned short v2 = 2;
static int s = 5, z;
static int descend(int depth, int a, int *r);
static int relay(int depth, int a, int *r) {
  int own = a + 0;
  int got = descend(depth, z, r);
  return got - own;
}
static int descend(int depth, int a, int *r) {
  int mine = depth, before = v2;
  if (depth <= 0) return 5u;
  v2 = in_small;
  int got = relay(depth - 1, ((*r) - (*r)), r);
  if (((depth >> 0) + (v1 - mine)) >= (depth - v2)) {
    v2 = (before + (-1));
    v1 = in_natural;
  } else {
    (*r) = ((depth + 255) * (-10));
  }
  if (a) got += descend(depth - 2, in_byte, r);
  out = mine - before;
  return *r;
}
int main(void) {
  v2 = in_small;
  s = in_natural;
  descend(3, v1, &s);
  return 1 / z; // alarm: division-by-zero
}
