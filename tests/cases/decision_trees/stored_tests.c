/* A test is stored, and used on a later tick. */
volatile unsigned short input;
volatile int output;
struct channel { int period; unsigned stopped : 1; _Bool running; };
static int a, b, c, d, e, zero_a = 1, set_b, stale = 1, first = 1, second;
static double level;
static unsigned char level_known;
static struct channel left = {0, 1, 0}, right;
static int pair[2];

static void sample(struct channel *channel)
{
  channel->period = input;
  channel->stopped = 0 == channel->period;
  channel->running = channel->period > 0;
}

static int speed(const struct channel *channel)
{
  return channel->running ? 60000 / channel->period : 0; // proven
}

static int wrong_way(const struct channel *channel)
{
  return channel->running ? 0 : 60000 / channel->period; // alarm: division-by-zero
}

int main(void)
{
  for (;;) {
    if (!zero_a) output = 1000 / a; // proven
    if (set_b == 1) output = 1000 / b; // proven
    if (!stale) output = 1000 / c; // alarm: division-by-zero
    if (second) output = 1000 / d; // proven
    if (level_known) output = (int)(10.0 / level); // proven
    if (!left.stopped) output = 1000 / left.period; // proven
    if (pair[1]) output = 1000 / pair[0]; // proven
    output = speed(&left) + speed(&right);
    if (input) output = wrong_way(&right);

    a = input;
    zero_a = a == 0;
    b = input;
    if (b > 10 && b < 100) set_b = 1;
    else set_b = 0;
    stale = c == 0;
    c = input;
    d = input;
    first = !d;
    second = !first;
    level = input * 0.25;
    level_known = level >= 1.0;
    pair[0] = input;
    pair[1] = pair[0] != 0;
    sample(&left);
    sample(&right);
  }
}
