/* Bytes from outside may spell any float. Only what is declared a float is assumed finite. */
#include <stdint.h>
#include <string.h>
struct frame { float scale; uint8_t payload[4]; };
void receive(void *into), receive_float(float *into);
static float clamped(float x) { return x > 100 ? 100 : x < 0 ? 0 : x; }

int parameter(const uint8_t *bytes) { float x; memcpy(&x, bytes, 4); return (int)clamped(x); } // alarm: float-to-int
int word(const uint32_t *p) { return (int)clamped(*(const float *)p); } // alarm: float-to-int
int member(const struct frame *f) { float x; memcpy(&x, f->payload, 4); return (int)clamped(x); } // alarm: float-to-int
int punned(void) { union { uint8_t b[4]; float x; } u = {0}; receive(u.b); return (int)clamped(u.x); } // alarm: float-to-int
int declared(const struct frame *f) { return (int)clamped(f->scale); }
int copy(const struct frame *f) { struct frame mine = *f; return (int)clamped(mine.scale); }
int filled(void) { float x = 0; receive_float(&x); return (int)clamped(x); }
