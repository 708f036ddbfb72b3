/* Bytes that the code itself puts into a float may spell a NaN, whatever happens in between. */
#include <stdint.h>
#include <string.h>
struct state { float gain; int count; };
union word { uint32_t bits; float real; } shared;
void idle(void), keep(float *);
static float clamped(float x) { return x > 100 ? 100 : x < 0 ? 0 : x; }

int on_one_path(struct state *s, const uint8_t *b, int c) { if (c) memcpy(&s->gain, b, 4); return (int)clamped(s->gain); } // alarm: float-to-int
int after_call(struct state *s, const uint8_t *b) { memcpy(&s->gain, b, 4); idle(); return (int)clamped(s->gain); } // alarm: float-to-int
int erased(struct state *s, int c) { if (c) memset(s, 0xff, sizeof *s); return (int)clamped(s->gain); } // alarm: float-to-int
int indexed(float *t, uint32_t w, unsigned i) { memcpy(&t[i], &w, 4); return (int)clamped(t[0]); } // alarm: float-to-int
int lent(uint32_t w) { float x; keep(&x); memcpy(&x, &w, 4); idle(); return (int)clamped(x); } // alarm: float-to-int
int member(uint32_t w) { struct state s; keep(&s.gain); memcpy(&s.gain, &w, 4); idle(); return (int)clamped(s.gain); } // alarm: float-to-int
int punned(void) { shared.bits = 0x7fc00000; idle(); return (int)clamped(shared.real); } // alarm: float-to-int

int cleared(struct state *s, int c) { if (c) memset(s, 0, sizeof *s); return (int)clamped(s->gain); }
int counted(struct state *s, int c) { if (c) s->count = -1; return (int)clamped(s->gain); }
int counted_at(struct state *s, unsigned i) { s[i].count = -1; return (int)clamped(s->gain); }
int copied(struct state *s, const struct state *t, int c) { if (c) *s = *t; return (int)clamped(s->gain); }
int copied_floats(float *a, const float *b, unsigned n) { memcpy(a, b, n * sizeof *a); return (int)clamped(*a); }
int lent_with_count(int n) { struct state s = {1, n}; keep(&s.gain); return (int)clamped(s.gain); }
