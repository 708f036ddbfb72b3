/* A table between marks of a linker script, with an entry from inside a function. */
struct command { const char *name; int (*run)(int); };
static int half(int n) { return n / 2; }
static int share(int n) { return n > 0 ? 100 / n : 0; }
static int rest(int n) { return 100 % (n & 1); } // alarm: division-by-zero
static const struct command a __attribute__((used, section(".commands"))) = {"half", half};
static const struct command b __attribute__((used, section(".commands"))) = {"share", share};
static const struct command none __attribute__((used, section(".commands"))) = {"none", 0};
extern const struct command commands_begin[], commands_end[];

int main(void)
{
    static const struct command c __attribute__((used, section(".commands"))) = {"rest", rest};
    for (const struct command *p = commands_begin; p != commands_end; p++)
        if (p->run)
            p->run(p->name[0]);
    return 0;
}
