/* Runs an instrumented program many times, each in a fork with its own inputs.
 *
 *   runtime LIBRARY < PLAN
 *
 * The plan has: runs, probes per run, probes in all, ticks per run; the number of constants and
 * each of them; the number of probes and the limits of each. Each line of output starts with the
 * run and how many probes it has passed:
 *
 *   RUN TIME probe NUMBER VALUE       a claim was contradicted
 *   RUN TIME end KINDS ADDRESS...     the error or "-", and the program's part of the call stack
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <execinfo.h>
#include <float.h>
#include <math.h>
#include <sanitizer/asan_interface.h>
#include <sanitizer/msan_interface.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>
#include <xmmintrin.h>

#include "probes.h"

enum { NOT_ZERO = 1, MAY_BE_NAN = 2, MAY_BE_INFINITE = 4 };
enum { MAX_INPUTS = 64, MAX_CONSTANTS = 256, MAX_FRAMES = 64, NOT_LOADED = 99 };
enum habit { UNIFORM, EXTREME, SMALL, CONSTANTS, STEADY, SQUARE_WAVE, MIXED, HABITS };

static struct probe { long double least, most, step; int flags, reported; } *probes;
static struct input { enum habit habit; unsigned period, reads; long double last; }
  inputs[MAX_INPUTS];
static long double constants[MAX_CONSTANTS];
static int run, runs, constant_count, output, contradicted;
static long now, time_limit, ticks_left, *total_time;
static uint64_t random_state;
static unsigned interrupt_period;
static void (*interrupt)(void);
static const char *library_path;
static void *library;
int absint_interrupts_masked;

/* Endings */

static void end_run(const char *kinds, void *faulting)
{
  void *frames[MAX_FRAMES];
  int count = *kinds != '-' || contradicted ? backtrace(frames, MAX_FRAMES) : 0;
  dprintf(output, "%d %ld end %s", run, now, kinds);
  for (int i = 0; i < count; i++) {
    Dl_info info;
    /* A return address lies after its call. */
    if (dladdr(frames[i], &info) && !strcmp(info.dli_fname, library_path))
      dprintf(output, " %tx", (char *)frames[i] - (char *)info.dli_fbase - (frames[i] != faulting));
  }
  dprintf(output, "\n");
  *total_time += now;
  _exit(0);
}

void absint_stop(void) { end_run("-", 0); }

void absint_require(const char *kind, int holds)
{
  if (!holds) end_run(kind, 0);
}

static const char *kinds_for(const char *issue, const char *const table[][2])
{
  for (; table[0][0]; table++)
    if (strstr(issue, table[0][0])) return table[0][1];
  return issue;
}

void __ubsan_get_current_report_data(const char **issue, const char **message, const char **file,
                                     unsigned *line, unsigned *column, char **address);

void __ubsan_on_report(void)
{
  static const char *const kinds[][2] = {
    {"unsigned-integer-overflow", "unsigned-overflow"}, {"truncation", "narrowing"},
    {"divide-by-zero", "division-by-zero"}, {"integer-overflow", "signed-overflow"},
    {"shift-exponent", "invalid-shift"},    {"shift-base", "signed-overflow"},
    {"out-of-bounds", "out-of-bounds"},     {"vla", "out-of-bounds"},
    {"null", "null-dereference"},           {"misaligned", "invalid-pointer"},
    {"float-cast", "float-to-int"},         {0, 0}};
  const char *issue = "", *message = "", *file;
  unsigned line, column;
  char *address;
  __ubsan_get_current_report_data(&issue, &message, &file, &line, &column, &address);
  end_run(strstr(message, "shift of negative") ? "invalid-shift" : kinds_for(issue, kinds), 0);
}

#if __has_feature(address_sanitizer)
void __asan_on_error(void)
{
  static const char *const kinds[][2] = {
    {"buffer", "out-of-bounds"},   {"size", "out-of-bounds"},
    {"after", "invalid-pointer"},  {"free", "invalid-pointer"},
    {"", "out-of-bounds,invalid-pointer"}, {0, 0}};
  const char *issue = __asan_get_report_description();
  void *frame;
  int thread;
  if (strstr(issue, "heap-buffer") &&
      __asan_get_free_stack(__asan_get_report_address(), &frame, 1, &thread))
    issue = "beside a released block";
  end_run(kinds_for(issue, kinds), 0);
}
#endif

static void on_uninitialized_use(void) { end_run("uninitialized", 0); }
void absint_assertion_failed(void) { end_run("assertion", 0); }
void __assert_fail(const char *text, const char *file, unsigned line, const char *function)
{
  absint_assertion_failed();
}

/* Comparisons and conversions raise "invalid" too, but make no NaN. */
static int is_arithmetic(const unsigned char *code)
{
  for (int i = 0; i < 3; i++)
    if (code[i] == 0x0f) return !memchr("\x2c\x2d\x2e\x2f\x5a\xc2", code[i + 1], 6);
  return 1;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
  greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
  if (registers[REG_RIP] == 0) { /* undo a call through null, so that the stack can be unwound */
    registers[REG_RIP] = *(greg_t *)registers[REG_RSP] - 1;
    registers[REG_RSP] += sizeof(greg_t);
  }
  void *at = (void *)registers[REG_RIP];
  intptr_t address = (intptr_t)info->si_addr;
  if (number == SIGSEGV && info->si_code != SI_KERNEL && address > -4096 && address < 4096)
    end_run("null-dereference", at);
  if (number == SIGSEGV || number == SIGBUS) end_run("out-of-bounds,invalid-pointer", at);
  if (number == SIGFPE && info->si_code == FPE_FLTOVF) end_run("float-overflow", at);
  /* Only the poles of library functions get here, such as log(0). */
  if (number == SIGFPE && info->si_code == FPE_FLTDIV)
    end_run("division-by-zero,float-overflow,float-invalid", at);
  if (number == SIGFPE && info->si_code == FPE_FLTINV && is_arithmetic(at))
    end_run("float-invalid", at);
  absint_stop();
}

/* Inputs */

static uint64_t random_bits(void)
{
  uint64_t z = random_state += 0x9e3779b97f4a7c15u; /* SplitMix64 */
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
  z = (z ^ z >> 27) * 0x94d049bb133111ebu;
  return z ^ z >> 31;
}

unsigned absint_choice(unsigned count) { return random_bits() % count; }

static long double draw(struct input *input, long double least, long double most, int whole)
{
  enum habit habit = input->habit == MIXED ? absint_choice(STEADY + 1) : input->habit;
  long double fraction = random_bits() / 0x1p64L, value;
  unsigned reads = input->reads++;
  if (habit == STEADY) {
    if (reads && absint_choice(input->period * 8)) habit = HABITS;
    else habit = absint_choice(STEADY);
  }
  switch (habit) {
  case UNIFORM: value = least + fraction * (most - least + whole); break;
  case EXTREME: value = fraction < 0.5 ? least : most; break;
  case SQUARE_WAVE: value = reads / input->period & 1 ? least : most; break;
  case SMALL: value = (least < 0 ? -4 : 0) + fraction * 9; break;
  case CONSTANTS:
    value = constants[absint_choice(constant_count)] + (int)absint_choice(3) - 1;
    if (least < 0 && fraction < 0.25) value = -value;
    break;
  default: value = input->last;
  }
  if (whole || (habit == SMALL && absint_choice(2))) value = floorl(value);
  if (value < least || value > most) value = absint_choice(2) ? least : most;
  return input->last = value;
}

long double absint_draw(int size, int whole, int is_signed, int input, long double least,
                        long double most)
{
  long double top = ldexpl(1, 8 * size - is_signed) - 1, bottom = is_signed ? -top - 1 : 0;
  if (!whole) top = size == sizeof(float) ? FLT_MAX : DBL_MAX, bottom = -top;
  return draw(&inputs[input % MAX_INPUTS], fmaxl(least, bottom), fminl(most, top), whole);
}

#define DEFINE_INPUT(T) \
  ABSINT_OVERLOADED T absint_input(T like, int input, long double least, long double most) \
  { \
    return ABSINT_DRAW(T, input, least, most); \
  }
ABSINT_TYPES(DEFINE_INPUT)

void absint_tick(void)
{
  if (ticks_left-- == 0) absint_stop();
}

void *__wrap_malloc(size_t size) { return absint_choice(32) ? malloc(size) : 0; }

int __wrap_atexit(void (*handler)(void)) { return atexit(handler); }

/* Probes */

static void contradict(int number, long double value)
{
  if (!probes[number].reported)
    dprintf(output, "%d %ld probe %d %.21Lg\n", run, now, number, value);
  contradicted = probes[number].reported = 1;
}

void absint_completed(int number) { contradict(number, 0); }

void absint_require_initialized(const volatile void *scalar, unsigned long size)
{
#if __has_feature(memory_sanitizer)
  if (__msan_test_shadow(scalar, size) >= 0) on_uninitialized_use();
#endif
}

static int allows(const struct probe *probe, long double value)
{
  if (isnan(value)) return probe->flags & MAY_BE_NAN;
  if (isinf(value)) return probe->flags & MAY_BE_INFINITE;
  if (value < probe->least || value > probe->most) return 0;
  if (value == 0 && probe->flags & NOT_ZERO) return 0;
  return probe->step == 0 || (uint64_t)(value - probe->least) % (uint64_t)probe->step == 0;
}

void absint_observe(int number, long double value)
{
  static int interrupted;
  if (!allows(&probes[number], value)) contradict(number, value);
  if (++now > time_limit) absint_stop();
  if (interrupt && !interrupted && !absint_interrupts_masked && !absint_choice(interrupt_period)) {
    interrupted = 1;
    interrupt();
    interrupted = 0;
  }
}

#define DEFINE_NUMBER(T) \
  ABSINT_OVERLOADED T absint_number(int probe, T value) \
  { \
    absint_require_initialized(&value, sizeof value); \
    absint_observe(probe, value); \
    return value; \
  }
ABSINT_PROMOTED_TYPES(DEFINE_NUMBER)

void *absint_pointer(int probe, void *value)
{
  absint_require_initialized(&value, sizeof value);
  absint_observe(probe, value != 0);
  return value;
}

/* Runs */

static void run_destructors(void)
{
  if (library) dlclose(library);
  contradicted = 0; /* the frames of an unloaded program cannot be unwound */
  absint_stop();
}

/* Each run loads the program itself, so that its constructors get inputs and probes too. */
static void run_once(void)
{
  static char *arguments[] = {"program", 0};
  /* For loops that pass no probe. */
  struct itimerval timer = {.it_value = {.tv_usec = 100000}};
  random_state = run;
  enum habit common = absint_choice(2 * HABITS);
  for (int i = 0; i < MAX_INPUTS; i++) {
    inputs[i].habit = common < HABITS ? common : absint_choice(HABITS);
    inputs[i].period = 1 + absint_choice(12);
  }
  interrupt_period = 2 << absint_choice(5);
  setitimer(ITIMER_VIRTUAL, &timer, 0);
  atexit(run_destructors);
  _mm_setcsr(_mm_getcsr() & ~(_MM_MASK_INVALID | _MM_MASK_DIV_ZERO | _MM_MASK_OVERFLOW));
  library = dlopen(library_path, RTLD_NOW);
  int (*entry)(int, char **) = library ? dlsym(library, "main") : 0;
  if (!entry) fprintf(stderr, "error: %s\n", dlerror()), _exit(NOT_LOADED);
  interrupt = dlsym(library, "absint_interrupt");
  exit(entry(1, arguments));
}

static long double next_number(void)
{
  long double number;
  if (scanf("%Lf", &number) != 1) abort();
  return number;
}

static long read_plan(void)
{
  runs = next_number();
  time_limit = next_number();
  long total_limit = next_number();
  ticks_left = next_number();
  constant_count = next_number();
  for (int i = 0; i < constant_count; i++) constants[i] = next_number();
  int count = next_number();
  probes = calloc(count + 1, sizeof *probes);
  for (struct probe *probe = probes; probe < probes + count; probe++) {
    probe->least = next_number();
    probe->most = next_number();
    probe->step = next_number();
    probe->flags = next_number();
  }
  return total_limit;
}

static void catch_errors(void)
{
  static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGILL, SIGVTALRM};
  struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) sigaction(signals[i], &action, 0);
#if __has_feature(memory_sanitizer)
  __sanitizer_set_death_callback(on_uninitialized_use);
#endif
  void *frame;
  backtrace(&frame, 1); /* loads the unwinder once for all runs */
}

int main(int count, char **arguments)
{
  library_path = arguments[1];
  long total_limit = read_plan();
  output = dup(STDOUT_FILENO);
  if (!freopen("/dev/null", "w", stdout)) return 1;
  total_time = mmap(0, sizeof(long), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  catch_errors();
  for (run = 0; run < runs && *total_time < total_limit; run++) {
    long before = *total_time;
    if (syscall(SYS_fork) == 0) run_once(); /* MSan makes `fork` slow */
    int status;
    wait(&status);
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_LOADED) _exit(1);
    if (*total_time == before) *total_time += total_limit / 16;
  }
  _exit(0);
}
