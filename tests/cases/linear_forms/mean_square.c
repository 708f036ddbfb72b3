/* An average of squares is never negative, however it is rounded. Each twin overshoots. */
#include <math.h>

volatile signed char input;
volatile float output;

int main(void)
{
  float a = 0, b = 100, c = 0, too_fast = 0, away = 0, of_signed = 0, divided = 0;
  double d = 0;
  for (;;) {
    float x = input;
    a += 0.1f * (x * x - a);
    b -= (b - x * x) * 0.01f;
    c = (x * x - c) / 16 + c;
    d += 0.5 * (fabs(x) - d);
    output = sqrtf(a) + sqrtf(b) + sqrtf(c) + sqrt(d); // proven

    too_fast += 1.01f * (x * x - too_fast); // proven
    if (input)
      output = sqrtf(too_fast); // alarm: float-invalid
    away -= 0.1f * (x * x + away); // proven
    if (input)
      output = sqrtf(away); // alarm: float-invalid
    of_signed += 0.1f * (x - of_signed); // proven
    if (input)
      output = sqrtf(of_signed); // alarm: float-invalid
    divided += (x * x - divided) / 0.9f; // proven
    if (input)
      output = sqrtf(divided); // alarm: float-invalid
  }
}
