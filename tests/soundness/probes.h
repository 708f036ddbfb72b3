/* What an instrumented program and its driver may call. */
#define ABSINT_OVERLOADED __attribute__((overloadable))
#define ABSINT_PROMOTED_TYPES(X) \
  X(int) X(unsigned) X(long) X(unsigned long) X(long long) X(unsigned long long) X(float) X(double)
#define ABSINT_TYPES(X) \
  ABSINT_PROMOTED_TYPES(X) X(char) X(signed char) X(unsigned char) X(short) X(unsigned short)

/* `absint_number` checks the value against the probe's limits, and returns it. `absint_input`
 * gives any value of the first argument's type within the bounds. */
#ifdef __clang__
#define ABSINT_DECLARE_NUMBER(T) ABSINT_OVERLOADED T absint_number(int probe, T value);
ABSINT_PROMOTED_TYPES(ABSINT_DECLARE_NUMBER)
#define ABSINT_DECLARE_INPUT(T) \
  ABSINT_OVERLOADED T absint_input(T like, int input, long double least, long double most);
ABSINT_TYPES(ABSINT_DECLARE_INPUT)
#else
#define absint_number(probe, ...) \
  ({ __auto_type absint_seen = (__VA_ARGS__); absint_observe(probe, absint_seen); absint_seen; })
#define absint_input(like, ...) \
  ({ __auto_type absint_like = ((void)0, like); ABSINT_DRAW(__typeof__(absint_like), __VA_ARGS__); })
#endif
#define ABSINT_DRAW(T, ...) (T)absint_draw(sizeof(T), (T)0.5 == 0, (T)-1 < 0, __VA_ARGS__)
long double absint_draw(int size, int whole, int is_signed, int input, long double least,
                        long double most);
void absint_observe(int probe, long double value);
void *absint_pointer(int probe, void *value);

/* For a rule of C that no sanitizer checks: the run fails with this kind unless it holds. */
void absint_require(const char *kind, int holds);

void absint_completed(int probe);
void absint_require_initialized(const volatile void *scalar, unsigned long size);
#define ABSINT_IS_RECORD(value) (__builtin_classify_type(value) >= 12)
#define ABSINT_COMPLETED(probe, value) \
  absint_require_initialized(&value, ABSINT_IS_RECORD(value) ? 0 : sizeof value), \
  absint_completed(probe)

unsigned absint_choice(unsigned count);
void absint_stop(void);
void absint_tick(void);
void absint_assertion_failed(void);
extern int absint_interrupts_masked;

#define __ABSINT__ 1
#define __absint_assume(condition) ((condition) ? (void)0 : absint_stop())
#define __absint_assert(condition) ((condition) ? (void)0 : absint_assertion_failed())
#define __absint_wait_for_clock() absint_tick()
