/* A table of structs behind a pointer. The twin has two points at one place. */
volatile short input;
volatile int output;
typedef struct { int x, y; } Point;

static int sound_at(const Point *table, int count, int x)
{
  const Point *p = table;
  for (int i = 0; i < count - 2 && p[1].x < x; i++) p++; // proven
  int y = p->y;
  y += (p[1].y - p->y) * (x - p->x) / (p[1].x - p->x); // proven
  return y;
}

static void sound(void)
{
  static const Point table[5] = {{-32768, -90}, {-1000, -40}, {0, 0}, {50, 5}, {32767, 100}};
  output = sound_at(table, 5, input);
}

static int faulty_at(const Point *table, int count, int x)
{
  const Point *p = table;
  for (int i = 0; i < count - 2 && p[1].x < x; i++) p++; // proven
  int y = p->y;
  y += (p[1].y - p->y) * (x - p->x) / (p[1].x - p->x); // alarm: division-by-zero, signed-overflow
  return y;
}

static void faulty(void)
{
  static const Point table[5] = {{-1000, -90}, {-1000, -40}, {0, 0}, {50, 5}, {32767, 100}};
  output = faulty_at(table, 5, input);
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
