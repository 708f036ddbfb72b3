/* An entry of a table is changed by its name, and then found through the linker's mark. */
struct channel { void (*poll)(void); };
static void idle(void) {}
static struct channel first __attribute__((used, section("channels"))) = {idle};
extern struct channel __start_channels[], __stop_channels[];

int main(void)
{
    first.poll = 0;
    for (struct channel *c = __start_channels; c < __stop_channels; c++)
        c->poll(); // alarm: null-dereference
    return 0;
}
