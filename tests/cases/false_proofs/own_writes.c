/* The ranges of inputs say nothing of what the code itself stores. */
#include <string.h>
struct state { float gain, sum; };
extern float level;
volatile float sample;
volatile int step;
void idle(void);

short untouched(struct state *s) { s->sum = 1e6f; return (short)s->gain; }
short on_one_path(struct state *s, int c) { if (c) s->sum = 1e6f; return (short)s->sum; } // alarm: float-to-int
short forgotten(struct state *s) { s->sum = 1e6f; idle(); return (short)s->sum; } // alarm: float-to-int
short aliased(float *a, float *b) { *a = 1e6f; return (short)*b; } // alarm: float-to-int
short restricted(float *restrict a, float *restrict b) { *a = 1e6f; return (short)*b; }
short external(float *a) { *a = 1e6f; return (short)level; } // alarm: float-to-int
short copied(float *a, float *b) { float big = 1e6f; memcpy(a, &big, 4); return (short)*b; } // alarm: float-to-int
short fresh(float *a) { return (short)*a + (short)level; }
short stored(void) { sample = 1e6f; short s = (short)sample; sample = 0; return s; } // alarm: float-to-int
int reset(void) { step = 0; int r = 100 / step; step = 1; return r; } // alarm: division-by-zero
int kept(void) { step = 2; return 100 / step; }
int declared(int *in, unsigned i) { in[i] = 0; return 100 / in[1]; } // alarm: division-by-zero
