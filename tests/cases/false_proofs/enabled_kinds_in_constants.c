/* Constants that wrap, in each place where one can stand, beside those that do not. */
#include <limits.h>
#include <stdint.h>

static uint8_t reload = 16000000 / 64 / 500; // alarm: narrowing
static const uint32_t ticks = 168000000u * 100u / 1000u; // alarm: unsigned-overflow
static const uint8_t steps[] = {
    255,
    256, // alarm: narrowing
};
static struct { unsigned mode : 2; } control = {4}; // alarm: narrowing
enum { PERIOD = 65536u * 65536u + 5 }; // alarm: unsigned-overflow
static char buffer[0x80000000u * 2 + 4]; // alarm: unsigned-overflow
static const uint8_t all = (uint8_t)~0, fits = 16000000 / 64 / 1000;
static const uint32_t most = UINT32_MAX, mask = ~0u, top = 1u << 31, choice = 1 ? 2u : 0u - 1;
static const unsigned long widest = ULONG_MAX;
_Static_assert(0u - 1 == UINT_MAX, "unsigned arithmetic wraps");
volatile uint32_t port;

int main(void)
{
    static uint16_t divider = 70000; // alarm: narrowing
    const unsigned last = 0u - 1; // alarm: unsigned-overflow
    uint8_t byte = port ? 300 : 1; // alarm: narrowing
    port = -1u; // alarm: unsigned-overflow
    port = 0xFFu << 28; // alarm: unsigned-overflow
    port = sizeof(0u - 1) + (uint8_t)300 + -0u;
    if (sizeof(int) == 1)
        port = 0u - 1;
    switch (port) {
    case 0xFFFFFFFFu + 2: // alarm: unsigned-overflow
    case last:
        return 1;
    }
    return buffer[3] + byte;
}
