/* Loops that run a pointer up to another. */
#include <stdlib.h>
volatile unsigned short input;
struct point { int x, y, z; };
struct reader { const unsigned char *at, *end; };
static unsigned char packet[500];
static long words[500];

static void below(long *p, long *end)
{
  while (p < end) *p++ = 0;
}

static void different(long *p, long *end)
{
  for (; p != end; ++p) *p = 0; // proven
}

static void backward(long *start, long *p)
{
  while (p != start) *--p = 0;
}

static void steps_over(long *p, long *end)
{
  for (; end != p; p += 2) *p = 0; // alarm: out-of-bounds
}

static void allocated(void)
{
  size_t n = input;
  struct point *points = malloc(n * sizeof(struct point));
  if (!points) return;
  struct point *end = points + n;
  for (struct point *p = points; p < end; p++) p->z = 0; // proven
  for (struct point *p = points; p != end; p++) p->z = 0; // proven
  for (struct point *p = points; p <= end; p++) p->x = 0; // alarm: out-of-bounds
  free(points);
}

static int next(struct reader *r) { return r->at == r->end ? -1 : *r->at++; } // proven

static int pair(struct reader *r)
{
  if (r->end - r->at < 2) return -1;
  r->at += 2;
  return r->at[-1]; // proven
}

static int short_pair(struct reader *r)
{
  if (r->end - r->at < 1) return -1;
  return r->at[1]; // alarm: out-of-bounds
}

int main(void)
{
  int n = input;
  if (n > 500) return 0;
  below(words, words + n);
  different(words, words + n);
  backward(words, &words[n]);
  allocated();
  struct reader r = {packet, packet + n};
  while (input) {
    next(&r);
    pair(&r);
  }
  short_pair(&r);
  steps_over(words, words + n);
  return 0;
}
