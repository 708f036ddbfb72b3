#define MIN(a, b) ((a) < (b) ? (a) : (b))
volatile unsigned short input;
volatile int output;
static char table[65536];

static int smaller(int a, int b) { return a < b ? a : b; }
static double larger(double a, double b) { return a > b ? a : b; }

static void remaining(void)
{
  int left = input;
  while (left > 0) {
    int room = input, part = MIN(left, room);
    left -= part;
    output = table[left]; // proven
  }
}

static void remaining_with_a_helper(void)
{
  int left = input;
  while (left > 0) {
    left = left - smaller(input, left);
    output = table[left]; // proven
  }
}

static void overdrawn(void)
{
  int left = input, room = input;
  left -= left > room ? left : room + 1;
  output = table[left + 1]; // alarm: out-of-bounds
}

static void extremes(void)
{
  float low = input, high = low;
  while (input) {
    float x = input;
    if (x < low) low = x;
    if (x > high) high = x;
  }
  output = (int)(10.0f / (high - low + 1.0f)); // proven
  output = 10.0f / (high - low) > 1.0f; // alarm: division-by-zero
}

static void in_double(void)
{
  double floor = input, level = larger(input, floor);
  output = (int)(10.0 / (level - floor + 0.5)); // proven
  output = 10.0 / (floor - level + 0.5) > 1.0; // alarm: division-by-zero
}

int main(void)
{
  remaining();
  remaining_with_a_helper();
  extremes();
  in_double();
  overdrawn();
  return 0;
}
