/* The state is passed, returned and stored as a whole struct. */
volatile short adc;
volatile int dac;
typedef struct { float x, y; } State;

static State sound_next(State s, float input)
{
  State next = {1.5f * s.x - 0.7f * s.y + input, s.x};
  return next;
}

static void sound(void)
{
  static State state;
  state = sound_next(state, adc);
  dac = (int)state.x; // proven
}

static State faulty_next(State s, float input)
{
  State next = {1.5f * s.x - 1.05f * s.y + input, s.x};
  return next;
}

static void faulty(void)
{
  static State state;
  state = faulty_next(state, adc);
  dac = (int)state.x; // alarm: float-to-int
}

int main(void)
{
  for (;;) {
    sound();
    faulty();
  }
}
