/* Each function establishes i < n, and then something other than a plain assignment undoes it. */
#include <string.h>
volatile unsigned char input;
volatile int output;
void change(int *);

static void through_an_alias(void)
{
  int n = input, i = input, other = 0, *p = input ? &n : &other;
  if (i >= n) return;
  output = 100 / (n - i); // proven
  *p = input;
  output = 100 / (n - i); // alarm: division-by-zero
}

static void through_a_union(void)
{
  union { int whole; unsigned char low; } n = {input};
  int i = input;
  if (i >= n.whole) return;
  output = 100 / (n.whole - i); // proven
  n.low = input;
  output = 100 / (n.whole - i); // alarm: division-by-zero
}

static void by_wrapping(void)
{
  unsigned char n = input, i = input;
  if (i >= n) return;
  i++;
  n++;
  output = 100 / (n > i); // alarm: division-by-zero
}

static void by_copying(void)
{
  struct { int i, n; } a = {input, input}, b = {input, input};
  if (a.i >= a.n) return;
  output = 100 / (a.n - a.i); // proven
  memcpy(&a, &b, sizeof a);
  output = 100 / (a.n - a.i); // alarm: division-by-zero
}

static void by_outside_code(void)
{
  int n = input, i = input;
  if (i >= n) return;
  output = 100 / (n - i); // proven
  change(&n);
  if (n >= 0) output = 100 / (n - i); // alarm: division-by-zero
}

int main(void)
{
  through_an_alias();
  through_a_union();
  by_wrapping();
  by_copying();
  by_outside_code();
  return 0;
}
