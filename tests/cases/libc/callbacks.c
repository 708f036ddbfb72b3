/* Functions that call the program back. */
#include <stdint.h>
#include <stdlib.h>
volatile uint8_t input, choice;
volatile int number, out;
static int divisor = 1;

static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; } // proven

static int overflowing(const void *a, const void *b)
{
  return *(const int *)a - *(const int *)b; // alarm: signed-overflow
}

static int too_wide(const void *a, const void *b)
{
  return ((const int *)a)[1] > *(const int *)b; // alarm: out-of-bounds
}

static void farewell(void)
{
  out = 10 / divisor; // alarm: division-by-zero
}

int main(void)
{
  int values[4] = {3, 0, 2, 1}, wild[2] = {number, number}, key = input, *found;
  size_t n = input;
  switch (choice) {
  case 0: qsort(values, 4, sizeof key, order); out = 10 / (values[0] + 1); break;
  case 1: qsort(values, 4, sizeof key, order); out = 10 / values[0]; break; // alarm: division-by-zero
  case 2: qsort(values, 5, sizeof key, order); break; // alarm: out-of-bounds
  case 3: qsort(wild, 2, sizeof key, overflowing); break;
  case 4: qsort(values, 4, sizeof key, too_wide); break;
  case 5: if ((found = bsearch(&key, values, 4, sizeof key, order))) out = *found; break;
  case 6: out = *(int *)bsearch(&key, values, 4, sizeof key, order); break; // alarm: null-dereference
  case 7: if ((found = calloc(n, sizeof key))) qsort(found, n, sizeof key, order); break; // proven
  case 8: atexit(farewell); divisor = 0; exit(0);
  }
  return 0;
}
