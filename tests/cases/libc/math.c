/* math.h. */
#include <math.h>
#include <stdint.h>
volatile uint8_t input, choice;
volatile double sensor, out;
volatile float single;
volatile long whole;
static int table[256];

int main(void)
{
  double x = sensor, y = sensor, unit = input / 255.0, part;
  float f = single;
  int exponent;
  switch (choice) {
  case 0: if (x >= 0) out = sqrt(x); break;
  case 1: out = sqrt(x); break; // alarm: float-invalid
  case 2: if (x > 0) out = log(x) * 1e300; break;
  case 3: if (x >= 0) out = log(x); break; // alarm: float-overflow
  case 4: out = log(-1 - unit); break; // alarm: float-invalid
  case 5: out = asin(sin(x)) + acos(cos(y)); break;
  case 6: out = asin(2 * unit); break; // alarm: float-invalid
  case 7: if (f < 88) single = expf(f); break;
  case 8: if (f < 89) single = expf(f); break; // alarm: float-overflow
  case 9: out = pow(unit - 0.5, 2) + pow(-2, input) + pow(unit, 0.5); break;
  case 10: out = pow(unit - 0.5, 0.5); break; // alarm: float-invalid
  case 11: out = pow(20, input); break; // alarm: float-overflow
  case 12: table[(int)fmod(fabs(x), 256)] = 1; break;
  case 13: out = fmod(x, unit); break; // alarm: float-invalid
  case 14: if (fabs(x) < 100) whole = x; break; // proven
  case 15: if (fabs(x) > 100) whole = x; break; // alarm: float-to-int
  case 16: if (fabs(x) > 1e-6) out = unit / x; break; // proven
  case 17: if (fabs(x) < 1e-6) out = 0 / x; break; // alarm: division-by-zero
  case 18: if (fabsf(f) > 1e-6f) single = 1 / f; break; // proven
  case 19: table[(int)fmin(fmax(x, 0), 255)] = 1; break;
  case 20: table[(int)fmin(fmax(x, 0), 256)] = 1; break; // alarm: out-of-bounds
  case 21: if (fmax(x, 1) < 10) table[(int)fmax(x, 0)] = 1; break; // proven
  case 22: if (fmin(fabs(x), fabs(y)) < 10) whole = x; break; // alarm: float-to-int
  case 23: table[lround(unit * 254.9)] = 1; break;
  case 24: whole = lround(x); break; // alarm: float-to-int
  case 25: table[(int)floor(unit * 255.9)] = 1; break;
  case 26: table[(int)ceil(unit * 255.9)] = 1; break; // alarm: out-of-bounds
  case 27: out = 1 / (1 + exp(-fabs(x))) + 1 / cos(unit) + 1 / hypot(1, unit); break;
  case 28: out = 1 / tanh(unit); break; // alarm: division-by-zero
  case 29: table[(int)(modf(fabs(x), &part) * 255)] = (x = frexp(x, &exponent), x + exponent); break;
  case 30: table[(int)(atan2(y, x) * 40) + 128] = 1; break;
  case 31: out = sqrtl(fabsl(x)) > logl(1 + unit); break;
  case 32: out = sqrtl(x) > 1; break; // alarm: float-invalid
  case 33: if (x > 0 && x <= 1) out = sqrt(-2 * log(x)); break;
  }
  return 0;
}
