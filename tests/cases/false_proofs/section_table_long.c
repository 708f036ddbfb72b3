/* The last of many entries has no handler. */
struct command { int code; void (*run)(void); };
static void idle(void) {}
static const struct command all[100] __attribute__((used, section("commands"))) = {[0 ... 98] = {1, idle}};
extern const struct command __start_commands[];

int main(void)
{
    __start_commands[99].run(); // alarm: null-dereference
    return 0;
}
