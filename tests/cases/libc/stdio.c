/* Formatted and plain input and output. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
volatile uint8_t input, choice;
volatile int out;
int divisor = 1;

static void say(const char *format, ...)
{
  char line[32];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  fputs(line, stderr);
}

int main(void)
{
  char four[4], line[32], raw[2] = {'a', 'b'};
  int a, b;
  ssize_t count;
  FILE *file;
  switch (choice) {
  case 0: printf("%d %s\n", out, "x"); puts("y"); fflush(stdout); getchar(); out = 10 / divisor; break;
  case 1: printf("%s", raw); break; // alarm: out-of-bounds
  case 2: printf("%.2s %.*s", raw, 1, raw); break;
  case 3: printf("%d %d", out); break; // alarm: uninitialized
  case 4: printf("%s", out); break; // alarm: invalid-pointer
  case 5: printf("%f", out); break; // alarm: uninitialized
  case 6: sprintf(four, "%u", input); puts(four); break;
  case 7: sprintf(four, "%d", input - 100); break; // alarm: out-of-bounds
  case 8: sprintf(four, "%02x%%", input); break;
  case 9: sprintf(four, "%4x", input); break; // alarm: out-of-bounds
  case 10: snprintf(four, sizeof four, "%d", out); puts(four); break;
  case 11: snprintf(four, sizeof line, "%d", out); break; // alarm: out-of-bounds
  case 12: a = sprintf(line, "%d,", out); sprintf(line + a, "%d", out); break;
  case 13: a = snprintf(four, sizeof four, "%d", out); four[a] = 0; break; // alarm: out-of-bounds
  case 14: sprintf(line, "%.2f", input * 0.5); break;
  case 15: sprintf(line, "%f", out * 1e30); break; // alarm: out-of-bounds
  case 16: printf("ab%n", (int *)0); break; // alarm: null-dereference
  case 17: if (scanf("%d %d", &a, &b) == 2) out = a ^ b; break; // proven
  case 18: if (scanf("%d %d", &a, &b) >= 1) { out = a; }  break; // proven
  case 19: if (scanf("%d %d", &a, &b) >= 1) out = b; break; // alarm: uninitialized
  case 20: if (scanf("%3s", four) == 1) puts(four); break; // proven
  case 21: scanf("%4[^]a]", four); break; // alarm: out-of-bounds
  case 22: scanf("%s", line); break; // alarm: out-of-bounds
  case 23: if (fgets(line, sizeof line, stdin)) { line[strcspn(line, "\n")] = 0; puts(line); } break;
  case 24: fgets(four, sizeof line, stdin); break; // alarm: out-of-bounds
  case 25: if (fgets(line, sizeof line, stdin)) line[strlen(line) - 1] = 0; break; // alarm: out-of-bounds
  case 26: if ((file = fopen("f", "r"))) { line[fread(line, 1, 31, file)] = 0; fclose(file); } break;
  case 27: out = fgetc(fopen("f", "r")); break; // alarm: null-dereference
  case 28: if ((file = fopen("f", "r"))) { fclose(file); fputc(1, file); } break; // alarm: invalid-pointer
  case 29: fwrite(raw, 2, 2, stdout); break; // alarm: out-of-bounds
  case 30: count = read(0, line, 31); if (count >= 0) line[count] = 0; break;
  case 31: count = read(0, line, 31); line[count] = 0; break; // alarm: out-of-bounds
  case 32: say("%d %s", out, "x"); break;
  case 33: strcpy(line, "a"); sprintf(line, "%s!", line); break; // alarm: invalid-pointer
  case 34: if (sscanf("12 ab", "%2d %s", &a, line) == 2) out = a * 1000; break; // proven
  }
  return 0;
}
