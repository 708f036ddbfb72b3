#include <stdlib.h>
volatile unsigned short input;

static int search(const int *values, int n, int key)
{
  int low = 0, high = n - 1;
  while (low <= high) {
    int middle = (low + high) / 2;
    if (values[middle] == key) return middle; // proven
    if (values[middle] < key) low = middle + 1; // proven
    else high = middle - 1;
  }
  return -1;
}

static size_t lower_bound(const int *values, size_t n, int key)
{
  size_t low = 0, high = n;
  while (low < high) {
    size_t middle = low + ((high - low) >> 1);
    if (values[middle] < key) low = middle + 1; // proven
    else high = middle;
  }
  return low;
}

static int search_too_high(const int *values, int n, int key)
{
  int low = 0, high = n;
  while (low <= high) {
    int middle = low + (high - low) / 2;
    if (values[middle] < key) low = middle + 1; // alarm: out-of-bounds
    else high = middle - 1;
  }
  return low;
}

static void insertion_sort(int *values, int n)
{
  for (int i = 1; i < n; i++) {
    int moving = values[i], j = i - 1; // proven
    for (; j >= 0 && values[j] > moving; j--) values[j + 1] = values[j]; // proven
    values[j + 1] = moving; // proven
  }
}

static void bubble(int *values, int n)
{
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n - i - 1; j++) values[j + 1] = values[j]; // proven
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n - i; j++) values[j + 1] = 0; // alarm: out-of-bounds
}

static void reverse(int *values, int n)
{
  for (int i = 0, j = n - 1; i < j; i++, j--) {
    int t = values[i]; // proven
    values[i] = values[j]; // proven
    values[j] = t; // proven
  }
}

int main(void)
{
  int n = input;
  int *values = calloc(n, sizeof(int));
  if (!values) return 0;
  for (int i = 0; i < n; i++) values[i] = input; // proven
  insertion_sort(values, n);
  reverse(values, n);
  int at = search(values, n, input);
  if (at >= 0) values[at] = 0; // proven
  size_t first = lower_bound(values, n, input);
  if (first != (size_t)n) values[first] = 0; // proven
  search_too_high(values, n, input);
  bubble(values, n);
  return 0;
}
