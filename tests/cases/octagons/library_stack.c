/* Relations that hold between any two calls of a library. */
static unsigned char bytes[300];
static int read_at, write_at, limit = 300, used;

void append(unsigned char byte)
{
  if (write_at < 300) bytes[write_at++] = byte;
}

int take(void) { return read_at == write_at ? -1 : bytes[read_at++]; } // proven

int last_unread(void) { return read_at != write_at ? bytes[write_at - read_at - 1] : -1; } // proven

int before_unread(void) { return bytes[write_at - read_at - 1]; } // alarm: out-of-bounds

void rewind_all(void) { read_at = write_at = 0; }

void set_limit(int most)
{
  if (most >= used && most <= 300) limit = most;
}

void use(void)
{
  if (used != limit) bytes[used++] = 0; // proven
}
