/* Each state of a receiver has an invariant of its own. */
volatile unsigned char input;
volatile int output;
enum state { IDLE, LENGTH, BODY, CHECK, DONE };
struct receiver { enum state state; int at; unsigned char body[100]; };
static struct receiver good, bad;
static enum state motor;
static int period;

static void receive(struct receiver *r, unsigned char byte)
{
  switch (r->state) {
  case IDLE: r->at = -1; r->state = LENGTH; break;
  case LENGTH: r->at = 0; r->state = BODY; break;
  case BODY:
    r->body[r->at] = byte; // proven
    r->at += 1;
    if (r->at == 100 || byte == 0) r->state = CHECK;
    break;
  case CHECK: output = r->body[r->at - 1]; r->state = DONE; break; // proven
  default: r->state = IDLE;
  }
}

static void receive_without_reset(struct receiver *r, unsigned char byte)
{
  switch (r->state) {
  case IDLE: r->state = BODY; break;
  case BODY:
    r->body[r->at] = byte; // alarm: out-of-bounds
    if (++r->at == 100) r->state = CHECK;
    break;
  default: r->state = IDLE;
  }
}

static void drive(void)
{
  if (motor != BODY) period = 0;
  if (motor == BODY) output = 60000 / period; // proven
  if (motor == CHECK && input) output = 60000 / period; // alarm: division-by-zero
  if (input) { motor = BODY; period = input + 1; }
  else if (input) motor = CHECK;
  else if (input) motor = IDLE;
}

int main(void)
{
  for (;;) {
    receive(&good, input);
    receive_without_reset(&bad, input);
    drive();
  }
}
