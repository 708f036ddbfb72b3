/* The str* functions, and conversions from text. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
volatile uint8_t input, choice;
volatile int out;
struct user { char name[8]; int id; };
static struct user users[4];
static const char *const words[] = {"on", "off", "standby"};

int main(void)
{
  char small[4], large[16], raw[4] = {'a', 'b', 'c', 'd'}, line[] = "a,b,c", *end;
  const char *word = words[input % 3];
  switch (choice) {
  case 0: out = 10 / (strlen("abc") == 3); break;
  case 1: out = strlen(raw); break; // alarm: out-of-bounds
  case 2: out = strnlen(raw, 4); break;
  case 3: out = strnlen(raw, 5); break; // alarm: out-of-bounds
  case 4: out = strlen(large); break; // alarm: uninitialized
  case 5: strcpy(large, word); out = 10 / strlen(large); break;
  case 6: strcpy(small, word); break; // alarm: out-of-bounds
  case 7: if (strlen(word) < 9) strcpy(users[input & 3].name, word); out = strlen(users[1].name); break;
  case 8: strcpy(large, word); strcat(large, " "); strcat(large, word); out = strlen(large); break;
  case 9: strcpy(large, word); strcat(large, ", "); strcat(large, word); break; // alarm: out-of-bounds
  case 10: strncpy(small, word, 3); small[3] = 0; out = strlen(small); break;
  case 11: strncpy(small, word, 4); out = strlen(small); break; // alarm: out-of-bounds
  case 12: out = 10 / strcmp(word, "idle"); break;
  case 13: out = 10 / strcmp(word, "off"); break; // alarm: division-by-zero
  case 14: out = strncmp(raw, "abc", 8); break;
  case 15: out = *strchr(line, ','); break;
  case 16: out = *strchr(word, 'o'); break; // alarm: null-dereference
  case 17: strcpy(large, word); if ((end = strchr(large, 'f'))) out = strlen(end + 1); break; // proven
  case 18: strcpy(large, word); large[input & 7] = 'x'; out = strlen(large); break; // alarm: uninitialized
  case 19: for (end = strtok(line, ","); end; end = strtok(NULL, ",")) out = strlen(end); break;
  case 20: out = *strtok(NULL, ","); break; // alarm: null-dereference
  case 21: out = 10 / atoi("42") + atoi(word) * 100; break;
  case 22: out = atoi(word) * 1000; break; // alarm: signed-overflow
  case 23: strtol(line, &end, 10); out = *end; break;
  case 24: errno = 0; strtol(word, NULL, 0); if (errno) out = *(int *)0; break; // alarm: null-dereference
  case 25: strcpy(line, line + 1); break; // alarm: invalid-pointer
  case 26: line[strcspn(line, ",")] = 0; out = 10 / (strlen(line) == 1); break;
  case 27: strcpy(small, "a"); strncat(small, word, 2); break;
  case 28: strcpy(small, "a"); strncat(small, word, 3); break; // alarm: out-of-bounds
  case 29: raw[3] = input; out = 10 / (strnlen(raw, 9) != 3); break; // alarm: out-of-bounds, division-by-zero
  }
  return 0;
}
