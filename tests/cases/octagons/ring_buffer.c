/* A ring whose size is chosen at run time. */
#include <stdlib.h>
volatile unsigned short input;
struct ring { char *bytes; int size, head, tail, count; };

static void put(struct ring *r, char byte)
{
  if (r->count == r->size) return;
  r->bytes[r->head] = byte; // proven
  if (++r->head == r->size) r->head = 0;
  r->count += 1; // proven
}

static void drop(struct ring *r)
{
  if (r->count == 0) return;
  r->bytes[r->tail] = 0; // proven
  r->tail = (r->tail + 1) % r->size;
  r->count--;
}

static void put_and_wrap_late(struct ring *r, char byte)
{
  r->bytes[r->head] = byte; // alarm: out-of-bounds
  if (++r->head > r->size) r->head = 0;
}

int main(void)
{
  struct ring r = {0};
  r.size = input + 1;
  r.bytes = malloc(r.size);
  if (!r.bytes) return 0;
  while (input) {
    if (input) put(&r, 1);
    if (input) drop(&r);
  }
  int room = 100 / (r.size - r.count + 1); // proven
  room += 100 / (r.size - r.count); // alarm: division-by-zero
  while (input) put_and_wrap_late(&r, 1);
  return room;
}
