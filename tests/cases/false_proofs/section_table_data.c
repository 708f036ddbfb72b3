/* Entries of a table hold a buffer that is too short, and a handler that is missing. */
struct channel { char *buffer; void (*poll)(void); };
static char small[2];
static const struct channel first __attribute__((used, section("channels"))) = {small, 0};
extern const struct channel __start_channels[], __stop_channels[];
volatile int which;

int main(void)
{
    for (const struct channel *c = __start_channels; c < __stop_channels; c++) {
        if (which)
            c->buffer[2] = 0; // alarm: out-of-bounds
        else
            c->poll(); // alarm: null-dereference
    }
    return 0;
}
