/* A table that ends in a sentinel. */
#include <string.h>

static int odd(int x) { return x & 1; }
static int even(int x) { return ~x & 1; }

static const struct command {
    const char *name;
    int (*run)(int);
} commands[] = {{"odd", odd}, {"even", even}, {0, 0}},
  endless[] = {{"odd", odd}, {"even", even}},
  hollow[] = {{"odd", odd}, {"even", 0}, {0, 0}};

int run(const char *word)
{
    for (int i = 0; commands[i].name; i++) // proven
        if (!strcmp(commands[i].name, word))
            return commands[i].run(3); // proven
    return -1;
}

int run_by_pointer(const char *word)
{
    const struct command *c = commands;
    while (c->name != NULL && strcmp(word, c->name) != 0)
        c++;
    return c->name ? c->run(3) : -1; // proven
}

int run_by_number(unsigned n)
{
    return n < 3 && commands[n].name ? commands[n].run(3) : -1; // proven
}

int run_without_sentinel(const char *word)
{
    for (int i = 0; endless[i].name; i++) // alarm: out-of-bounds
        if (!strcmp(endless[i].name, word))
            return endless[i].run(3);
    return -1;
}

int run_without_handler(const char *word)
{
    for (int i = 0; hollow[i].name; i++)
        if (!strcmp(hollow[i].name, word))
            return hollow[i].run(3); // alarm: null-dereference
    return -1;
}

static const short steps[] = {10, 20, 50, 100, -1};
static const char *const greetings[] = {"hi", "hello", "good morning"};

int step_above(int value)
{
    int i = 0;
    while (steps[i] >= 0 && steps[i] < value) // proven
        i++;
    return steps[i]; // proven
}

int step_above_unchecked(int value)
{
    int i = 0;
    while (steps[i] < value) // alarm: out-of-bounds
        i++;
    return steps[i];
}

char last_letter(unsigned n)
{
    char last = 0;
    for (const char *p = greetings[n % 3]; *p; p++) // proven
        last = *p;
    return last;
}

char last_even_letter(unsigned n)
{
    char last = 0;
    for (const char *p = greetings[n % 3]; *p; p += 2) // alarm: out-of-bounds
        last = *p;
    return last;
}
