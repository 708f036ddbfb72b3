/* Integer functions, ctype.h and the builtins. */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>
volatile uint8_t input, choice;
volatile int number, out;
volatile unsigned word;
static int ten[10], letters[26], bits[32];

int main(void)
{
  int x = number, c = input;
  unsigned w = word;
  time_t now;
  struct tm *date;
  switch (choice) {
  case 0: if (x > -1000 && abs(x) < 10) ten[x < 0 ? -x : x] = 1; break; // proven
  case 1: out = abs(x); break; // alarm: signed-overflow
  case 2: if (labs(x) > 3) out = 10 / x; break; // proven
  case 3: if (labs(x) < 3) out = 10 / x; break; // alarm: division-by-zero
  case 4: ten[div(c, 10).rem] = 1; break;
  case 5: out = div(10, c).quot; break; // alarm: division-by-zero
  case 6: ten[rand() % 10] = 1; break;
  case 7: out = rand() + 1; break; // alarm: signed-overflow
  case 8: if (isdigit(c)) ten[c - '0'] = 1; break; // proven
  case 9: if (isxdigit(c)) ten[c - '0'] = 1; break; // alarm: out-of-bounds
  case 10: if (isalpha(c)) letters[tolower(c) - 'a'] = 1; break; // proven
  case 11: out = isspace(x); break; // alarm: out-of-bounds
  case 12: out = !isalpha(c) + toupper(c) + 10 / isdigit('7'); break;
  case 13: out = isalpha(c + 2); break; // alarm: out-of-bounds
  case 14: if (w) bits[__builtin_clz(w)] = bits[__builtin_ctz(w)]; break;
  case 15: out = __builtin_clz(w); break; // alarm: invalid-shift
  case 16: ten[__builtin_popcount(c)] = ten[__builtin_ffs(c)] = ten[__builtin_parity(w)]; break;
  case 17: bits[__builtin_popcount(w)] = 1; break; // alarm: out-of-bounds
  case 18: ten[__builtin_bswap16(0x0900)] = 1; break;
  case 19: time(&now); if ((date = gmtime(&now))) ten[date->tm_wday] = 1; break;
  case 20: time(&now); if ((date = gmtime(&now))) ten[date->tm_mon] = 1; break; // alarm: out-of-bounds
  case 21: if (!c) exit(1); out = 10 / c; break;
  }
  return 0;
}
