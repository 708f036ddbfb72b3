/* Masks on values from a sparse table, and sparse codes. */
#include <stdint.h>

static const uint8_t chan[5] = {0x10, 0x11, 0x12, 0x54, 0x55};
static int limit[40];
static uint8_t reg;

int pick(unsigned i)
{
    if (i >= 5)
        return 0;
    reg = (reg & 0x80) | chan[i];
    return limit[reg & 0x3f]; // proven
}

int pick_with_a_wider_mask(unsigned i)
{
    return i < 5 ? limit[chan[i] & 0x7f] : 0; // alarm: out-of-bounds
}

static uint32_t control;

void set_divider(uint32_t divider) { control = (control & ~0xfff00u) | (divider & 0xfff) << 8; }
void enable(void) { control |= 0x80000003u; }
int mode(void) { return limit[control & 0xff]; }       // proven
int wide_mode(void) { return limit[control & 0x1ff]; } // alarm: out-of-bounds

static void stop(void) {}
static void (*const handlers[64])(void) = {[3] = stop, [17] = stop, [40] = stop};

void command(uint8_t code)
{
    if (code != 3 && code != 17 && code != 40)
        return;
    handlers[code](); // proven
}

void command_without_a_handler(uint8_t code)
{
    if (code == 3 || code == 18 || code == 40)
        handlers[code](); // alarm: null-dereference
}

int by_bitmap(unsigned id)
{
    static const int gains[12] = {0, 4, 0, 0, 9, 0, 0, 0, 0, 2, 7, 0};
    if (id < 32 && (0x612u >> id & 1))
        return 100 / gains[id]; // proven
    if (id < 32 && (0x810u & 1u << id))
        return 100 / gains[id]; // alarm: division-by-zero
    return 0;
}
