/* A count that trails its loop, however it is written. */
volatile unsigned short input;
static int kept[1000];
struct list { int length; int items[1000]; };
static struct list list;

static void plain(int n)
{
  int count = 0;
  for (int i = 0; i < n; i++)
    if (input) kept[count++] = i; // proven
}

static void reordered(unsigned n)
{
  unsigned count = 0, i = 0;
  while (n > i) {
    i += 1;
    if (input) { kept[count] = 1; count = 1 + count; } // proven
  }
}

static void push(struct list *to, int item) { to->items[to->length++] = item; } // proven

static void in_a_helper(int n)
{
  list.length = 0;
  for (int i = 0; i < n; i++)
    if (input) push(&list, i);
}

static void in_an_array(int n)
{
  int at[2] = {0, 0};
  for (; at[0] < n; at[0]++)
    if (input) kept[at[1]++] = 0; // proven
}

static void as_a_pointer(int n)
{
  int *out = kept;
  for (int i = 0; i < n; i++)
    if (input) *out++ = i; // proven
}

static void counting_down(int n)
{
  int *out = kept;
  while (n--) *out++ = 0; // proven
}

static void head_start(int n)
{
  int count = 1;
  for (int i = 0; i < n; i++)
    if (input) kept[count++] = i; // alarm: out-of-bounds
}

static void one_ahead(int n)
{
  int *out = kept;
  for (int i = 0; i < n; i++)
    if (input) *++out = i; // alarm: out-of-bounds
}

int main(void)
{
  int n = input;
  if (n > 1000) return 0;
  plain(n);
  reordered(n);
  in_a_helper(n);
  in_an_array(n);
  as_a_pointer(n);
  counting_down(n);
  head_start(n);
  one_ahead(n);
  return 0;
}
