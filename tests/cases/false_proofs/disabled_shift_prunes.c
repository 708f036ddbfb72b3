/* The executions in which a disabled check fails go on to the next line. */
volatile unsigned input = 40, port;
static int counts[32];

int main(void)
{
    unsigned pin = input & 63;
    port = 1u << pin;
    return counts[pin]; // alarm: out-of-bounds
}
