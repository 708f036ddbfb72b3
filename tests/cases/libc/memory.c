/* The mem* functions. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
volatile uint8_t input, choice;
volatile int out;
struct frame { uint8_t length; uint8_t payload[8]; uint32_t crc; };
struct link { int *to; int weight; };
static struct frame frame, frames[4];

int main(void)
{
  uint8_t source[16] = {1, 2, 3, 4}, unset[16];
  int one = 1, numbers[4] = {0x01010101, 0x01010101, 0x01010101, 0x01010101};
  struct link a = {&one, 5}, b, links[4] = {{&one, 1}, {&one, 2}, {&one, 3}, {&one, 4}};
  size_t n = input, i = input & 3;
  float real = 1.0f;
  uint32_t bits;
  switch (choice) {
  case 0: if (n <= 8) memcpy(frame.payload, source, n); break;
  case 1: if (n <= 9) memcpy(frame.payload, source, n); break; // alarm: out-of-bounds
  case 2: if (n <= 16) memset(source + n, 0, 16 - n); break; // proven
  case 3: if (n <= 16) memset(source + n, 0, 17 - n); break; // alarm: out-of-bounds
  case 4: memcpy(&b, &a, sizeof a); out = 10 / *b.to / b.weight; break;
  case 5: memcpy(&b, &a, sizeof a.to); out = b.weight; break; // alarm: uninitialized
  case 6: memcpy(source, source + 8, 8); break;
  case 7: memcpy(source, source + 7, 8); break; // alarm: invalid-pointer
  case 8: memmove(source, source + 1, 15); out = 10 / source[2]; break;
  case 9: memmove(source, source + 1, 15); out = 10 / source[3]; break; // alarm: division-by-zero
  case 10: memset(unset, 7, 4 + i); out = 10 / unset[3]; break;
  case 11: memset(unset, 7, 4 + i); out = unset[4]; break; // alarm: uninitialized
  case 12: memset(&a, 0, sizeof a); if (a.to) out = 10 / a.weight; break;
  case 13: memset(&a, 0, sizeof a); out = *a.to; break; // alarm: null-dereference
  case 14: memmove(links + i, links + i + 1, (3 - i) * sizeof a); out = *links[1].to / links[1].weight; break; // proven
  case 15: memcpy(&bits, &real, 4); out = 10 / (bits == 0x3f800000); break;
  case 16: memcpy(unset, source, 4); out = 10 / !memcmp(unset, source, 4); break;
  case 17: memcpy(unset, source, 4); out = memcmp(unset, source, 5); break; // alarm: uninitialized
  case 18: out = *(uint8_t *)memchr(source, 3, 100); break;
  case 19: out = !memchr(source, 9, 17); break; // alarm: out-of-bounds
  case 20: out = *(uint8_t *)memchr(source, 3, 2); break; // alarm: null-dereference
  case 21: memcpy((char *)"text", source, 2); break; // alarm: invalid-pointer
  case 22: memcpy(frames[i].payload, source, n & 7); out = 10 / !frames[1].crc; break;
  case 23: memcpy(frames[i].payload, source, 9); break; // alarm: out-of-bounds
  case 24: memset(numbers, 0, 4 * i); out = 10 / (numbers[0] != 0x01010100); break;
  case 25: memset(numbers, 0, i); out = 10 / (numbers[0] != 0x01010100); break; // alarm: division-by-zero
  case 26: memcpy(source + 16, source, 0); break;
  case 27: memcpy(unset, (void *)(n ? source : NULL), n & 1); break; // alarm: null-dereference
  }
  return 0;
}
