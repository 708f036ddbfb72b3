/* A failure in an excluded file is reported at the call whose argument causes it, and only then. */
#include "vendor/hal.h"
static pin_t led = {(volatile uint32_t *)0x48000014u}, forgotten;
static uint8_t message[16], reply[2];

int main(void)
{
    hal_set_rate(9600);
    hal_write(&led);
    hal_queue(message, 8);
    hal_poll(&led);
    hal_level();
    hal_mask(3);
    if (DATA) hal_set_rate(DATA); // alarm: division-by-zero
    if (DATA) hal_set_rate(0); // alarm: division-by-zero
    if (DATA) hal_set_mode(1);
    if (DATA) hal_set_mode(2); // alarm: division-by-zero
    if (DATA) hal_write(&forgotten); // alarm: null-dereference
    if (DATA) hal_queue(message, 9); // alarm: out-of-bounds
    if (DATA) hal_queue(reply, 4); // alarm: out-of-bounds
    if (DATA) hal_mask(DATA); // alarm: invalid-shift
    hal_receive(reply); // alarm: out-of-bounds
    for (;;) {}
}
