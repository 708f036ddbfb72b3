/* A flag says whether a value or a pointer may be used. */
#include <stddef.h>
volatile unsigned char input;
volatile int output;
static int target, table[10];

static void pause(void)
{
  while (input) output = 0;
}

static void pointer(void)
{
  int *p = NULL, ok = 0;
  while (input)
    if (input) { p = &target; ok = 1; }
  if (ok) *p = 1; // proven
  if (!ok && input) *p = 1; // alarm: null-dereference
}

static void initialized(void)
{
  int value, found = 0;
  while (input)
    if (input) { found = 1; value = input; }
  if (found) output = value; // proven
  else if (input) output = value; // alarm: uninitialized
}

static int fetch(int *into)
{
  if (input) return -1;
  *into = input % 10;
  return 0;
}

static void status_of_a_call(void)
{
  int index, status = fetch(&index);
  pause();
  if (status == 0) output = table[index]; // proven
}

static void store(int enabled, int *into)
{
  pause();
  if (enabled) *into = 1; // proven
}

static void as_arguments(void)
{
  int *p = NULL, wanted = 0;
  while (input) { wanted = 1; p = &target; }
  store(wanted, p);
}

static void tested_twice(void)
{
  int mode = input, divisor = 0;
  if (mode) divisor = 5;
  pause();
  if (mode) output = 100 / divisor; // proven
  mode = input;
  if (mode) output = 100 / divisor; // alarm: division-by-zero
}

static void pointer_as_flag(void)
{
  int *found = NULL, index = -1;
  while (input) { index = input % 10; found = &target; }
  if (found) output = table[index]; // proven
  output = table[index]; // alarm: out-of-bounds
}

static void two_flags(void)
{
  int divisor = 0, a = 0, b = 0;
  while (input) {
    a = input > 9;
    b = input > 9;
    divisor = 0;
    if (a && b) divisor = 3;
  }
  if (a && b) output = 100 / divisor; // proven
  if (a || b) output = 100 / divisor; // alarm: division-by-zero
}

int main(void)
{
  pointer();
  initialized();
  status_of_a_call();
  as_arguments();
  tested_twice();
  pointer_as_flag();
  two_flags();
  return 0;
}
