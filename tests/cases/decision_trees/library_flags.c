/* What a flag promises holds between any two calls of a library. */
#include <stddef.h>
static int storage[4];
static struct { _Bool open; int *buffer; unsigned divisor; } port;
static enum { OFF, STARTING, ON } state;
static int scale, offset_scale;

void port_open(unsigned divisor)
{
  if (divisor == 0) return;
  port.buffer = storage;
  port.divisor = divisor;
  port.open = 1;
}

void port_close(void)
{
  port.open = 0;
  port.buffer = NULL;
  port.divisor = 0;
}

unsigned port_rate(void)
{
  if (!port.open) return 0;
  port.buffer[3] = 0; // proven
  return 48000u / port.divisor; // proven
}

void start(void) { state = STARTING; scale = 0; }

void started(unsigned char measured)
{
  if (state == STARTING) {
    scale = measured + 1;
    offset_scale = measured;
    state = ON;
  }
}

int convert(void) { return state == ON ? 1000 / scale : 0; } // proven
int convert_early(void) { return state != OFF ? 1000 / scale : 0; } // alarm: division-by-zero
int convert_offset(void) { return state == ON ? 1000 / offset_scale : 0; } // alarm: division-by-zero
