/* Blocks whose size is known only at run time. */
#include <stdlib.h>
volatile unsigned short input;
struct vector { int *data; size_t length, capacity; };
struct point { int x, y, z; };

static void fill(int *buffer, size_t length)
{
  for (size_t i = 0; i < length; i++) buffer[i] = 0; // proven
}

static void fill_through(int *buffer, size_t length) { fill(buffer, length); }

static void fill_too_far(int *buffer, size_t length)
{
  for (size_t i = 0; i <= length; i++) buffer[i] = 0; // alarm: out-of-bounds
}

static void allocated(void)
{
  size_t n = input;
  int *buffer = malloc(n * sizeof *buffer);
  if (!buffer) return;
  fill_through(buffer, n);
  fill_too_far(buffer, n);
  free(buffer);
}

static void variable_length(void)
{
  int n = input + 1;
  short values[n];
  for (int i = 0; i < n; i++) values[n - 1 - i] = 1; // proven
  for (int i = n; i > 0; i--) values[i - 1] = 1; // proven
  for (int i = 0; i < n; i++) values[n - i] = 1; // alarm: out-of-bounds
}

static void append(struct vector *v, int item)
{
  if (v->length < v->capacity) v->data[v->length++] = item; // proven
}

static void append_late(struct vector *v, int item)
{
  if (v->length <= v->capacity) v->data[v->length++] = item; // alarm: out-of-bounds
}

static void in_a_struct(void)
{
  struct vector v = {0, 0, input};
  v.data = malloc(sizeof(int) * v.capacity);
  if (v.data == NULL) return;
  while (input) append(&v, 1);
  append_late(&v, 1);
  free(v.data);
}

static void with_a_terminator(void)
{
  size_t n = input;
  char *text = malloc(n + 1);
  if (!text) return;
  text[n] = 0; // proven
  text[n + 1] = 0; // alarm: out-of-bounds
  free(text);
}

static void on_one_path(void)
{
  int n = 0;
  char *bytes = NULL;
  if (input) {
    n = input;
    bytes = malloc(n);
  }
  for (int i = 0; bytes && i < n; i++) bytes[i] = 0; // proven
  if (bytes && input) bytes[n] = 0; // alarm: out-of-bounds
  free(bytes);
}

int main(void)
{
  allocated();
  variable_length();
  in_a_struct();
  on_one_path();
  with_a_terminator();
  return 0;
}
