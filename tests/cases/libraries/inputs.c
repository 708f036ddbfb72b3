/* Every kind of input can have a range, which says nothing of its neighbours. */
struct config { int gain, offset; union { unsigned index; float real; }; };
extern volatile unsigned adc, other_adc;
extern struct config settings;
int rate = 5, limit = 5, sensor(void), other_sensor(void);
struct config load(void);
void idle(void);
static const int table[16];

int from_adc(void) { return table[adc]; }
int from_other(void) { return table[other_adc]; } // alarm: out-of-bounds
int global(void) { idle(); return 100 / settings.gain; }
int external(void) { idle(); return 100 / limit; }
int neighbour(void) { return 100 / settings.offset; } // alarm: division-by-zero
int written(void) { rate = 0; idle(); int r = rate; rate = 1; return 100 / r; } // alarm: division-by-zero
int parameter(int n) { return 100 / n; }
int by_value(struct config c) { return 100 / c.gain + 100 / c.offset; } // alarm: division-by-zero
int behind(struct config *c, int *out) { idle(); *out = 1; return 100 / c->gain + table[c->index]; }
int aliased(int *out) { *out = 0; return 100 / limit; } // alarm: division-by-zero
int overwritten(struct config *c) { c->gain = 0; idle(); return 100 / c->gain; } // alarm: division-by-zero
int samples(const unsigned *data, unsigned i) { return table[data[i]]; }
int result(void) { return 100 / sensor() + 100 / load().gain; }
int other_result(void) { return 100 / other_sensor(); } // alarm: division-by-zero
float step(float x, float dt) { return x * x / dt; }
float huge(float x) { return x * 1e36f; } // alarm: float-overflow
