/* A table that the linker collects, walked from one of its marks to the other. */
typedef int (*command)(int);
static int share(int parts) { return 100 / parts; } // alarm: division-by-zero
static const command entry __attribute__((used, section("commands"))) = share;
extern const command __start_commands[], __stop_commands[];

int main(void)
{
    for (const command *p = __start_commands; p < __stop_commands; p++)
        (*p)(0);
    return 0;
}
