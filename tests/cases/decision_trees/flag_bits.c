/* A flag is one bit of a word that has few values. */
#define READY 4u
volatile unsigned short input;
volatile int output;
static unsigned status;
static int divisor;

int main(void)
{
  for (;;) {
    if (status & READY) output = 1000 / divisor; // proven
    else if (input) output = 1000 / divisor; // alarm: division-by-zero
    if (input) {
      divisor = input + 1;
      status |= READY;
    } else {
      divisor = 0;
      status &= ~READY;
    }
  }
}
