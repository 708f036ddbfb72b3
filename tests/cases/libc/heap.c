/* Allocation. */
#include <alloca.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
volatile uint8_t input, choice;
volatile int out;

static void *surely(size_t size) { void *p = malloc(size); if (!p) abort(); return p; }
static int *on_stack(void) { int *p = alloca(sizeof *p); *p = 1; out = *p; return p; }

int main(void)
{
  size_t n = input + 1;
  int local, *p, *q;
  char *text;
  switch (choice) {
  case 0: p = malloc(8); if (p) p[1] = 1; free(p); break;
  case 1: p = malloc(8); p[1] = 1; break; // alarm: null-dereference
  case 2: p = surely(8); p[2] = 1; break; // alarm: out-of-bounds
  case 3: p = surely(8); out = *p; break; // alarm: uninitialized
  case 4: p = calloc(n, sizeof *p); if (p) out = 10 / !p[n - 1]; break; // proven
  case 5: p = calloc(n, sizeof *p); if (p) out = p[n]; break; // alarm: out-of-bounds
  case 6: p = surely(n * sizeof *p); memset(p, 0, n * sizeof *p); break; // proven
  case 7: p = surely(n); memset(p, 0, n * sizeof *p); break; // alarm: out-of-bounds
  case 8: p = surely(4); q = surely(4); *q = 1; free(p); out = *q; free(q); break;
  case 9: p = q = surely(4); *q = 1; free(p); out = *q; break; // alarm: invalid-pointer
  case 10: p = malloc(4); free(p); free(p); break; // alarm: invalid-pointer
  case 11: free(&local); break; // alarm: invalid-pointer
  case 12: p = surely(8); free(p + 1); break; // alarm: invalid-pointer
  case 13: while (input) { p = malloc(4); if (p) { *p = 1; out = 10 / *p; } free(p); } break;
  case 14: p = surely(4); *p = 2; q = realloc(p, 8); if (q) out = 10 / q[0]; else free(p); break; // proven
  case 15: p = surely(4); *p = 2; q = realloc(p, 8); if (q) out = *p; break; // alarm: invalid-pointer
  case 16: p = calloc(1, 4); q = p ? realloc(p, 8) : 0; if (q) out = q[1]; break; // alarm: uninitialized
  case 17: text = strdup(input ? "a" : "abc"); if (text) out = strlen(text); free(text); break;
  case 18: text = strdup("abc"); if (text) text[4] = 0; break; // alarm: out-of-bounds
  case 19: on_stack(); break;
  case 20: out = *on_stack(); break; // alarm: invalid-pointer
  case 21: free(alloca(4)); break; // alarm: invalid-pointer
  case 22: free(NULL); p = aligned_alloc(64, 64); if (p) p[15] = 0; break;
  case 23: p = surely(4); *p = 1; q = input ? p : NULL; free(q); out = *p; break; // alarm: invalid-pointer
  case 24: for (q = 0; input; q = p) { p = surely(4); *p = 0; if (q) out = 10 / !*q; *p = 1; } break; // alarm: division-by-zero
  }
  return 0;
}
