/* Arrays that are initialized up to a bound known only at run time. */
#include <stdlib.h>
volatile unsigned char input;
volatile int output;

void prefix(unsigned n)
{
  int values[5000];
  if (n > 5000) return;
  for (unsigned i = 0; i < n; i++) values[i] = input;
  for (unsigned j = 0; j < n; j++) output = values[j]; // proven
}

void one_past_the_prefix(unsigned n)
{
  int values[5001];
  if (n > 5000) return;
  for (unsigned i = 0; i < n; i++) values[i] = input;
  for (unsigned j = 0; j <= n; j++) output = values[j]; // alarm: uninitialized
}

void with_gaps(unsigned n)
{
  int values[5000];
  if (n > 5000) return;
  for (unsigned i = 0; i < n; i++)
    if (input) values[i] = input;
  for (unsigned j = 0; j < n; j++) output = values[j]; // alarm: uninitialized
}

void collected(void)
{
  int kept[3000], count = 0;
  while (count < 3000 && input) kept[count++] = input;
  for (int j = 0; j < count; j++) output = kept[j]; // proven
}

void on_the_heap(unsigned short n)
{
  int *values = malloc(n * sizeof *values);
  if (!values) return;
  for (int i = 0; i < n; i++) values[i] = input; // proven
  for (int j = 0; j < n; j++) output = values[j]; // proven
  free(values);
}

void of_variable_length(unsigned short n)
{
  if (n == 0) return;
  int values[n];
  for (int i = 0; i < n; i++) values[i] = input; // proven
  output = values[n - 1]; // proven
}

void declared_again(unsigned n)
{
  if (n < 1 || n > 5000) return;
  for (int round = 0; round < 2; round++) {
    int values[5000];
    if (round == 0)
      for (unsigned i = 0; i < n; i++) values[i] = input;
    output = values[n - 1]; // alarm: uninitialized
  }
}
