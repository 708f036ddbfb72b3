/* Arguments, buffers and results of functions without a body. */
#include <stdlib.h>
#include <string.h>
struct limits { int low, high; };
int read_sensor(void);
static const int table[8];

int ratio(int n) { return n < 0 ? 0 : 100 / (n - 7); } // fails in C too with: ratio(n = 7)
int span(const struct limits *l) { return table[(l->high & 7) + (l->low == 3)]; } // fails in C too with: l->high = 7; l->low = 3; span(l)
short scaled(float x) { return x > 0 && x < 40 ? x * 1000 : 0; } // fails in C too with: scaled(x = 33.0)
int sensed(void) { return read_sensor() == 42 ? table[read_sensor() & 15] : 0; } // fails in C too with: sensed(); read_sensor() returns 42
int command(const char *word) { return strcmp(word, "stop") ? 0 : table[8]; } // fails in C too with: word = "stop"; command(word)
void fresh(void) { *(int *)malloc(sizeof(int)) = 1; } // fails in C too with: fresh(); malloc() returns NULL
int unset(int c) { int x; if (c != 5) x = 1; if (x) return 3; return 4; } // fails in C too with: unset(c = 5)
int copied(int c) { int x; if (c) x = 1; return x ? 3 : 4; } // fails with: copied(c = 0)
int twice(int *tested, int *used) { return tested ? 0 : *used * 2; } // fails in C too with: *used = 1073741824; twice(tested = NULL, used)
float grown(float x) { return x * 4; } // fails in C too with: grown(x = 9e+37)
