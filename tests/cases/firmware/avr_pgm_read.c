/* The address that pgm_read_byte is given is checked. */
#include <avr/io.h>
#include <avr/pgmspace.h>
static const uint8_t gamma_table[16] PROGMEM = {0, 1, 2, 4, 8};
int main(void)
{
    uint8_t level = PINB;
    PORTC = pgm_read_byte(gamma_table + level); // alarm: out-of-bounds
    PORTD = pgm_read_byte(&gamma_table[level & 16]); // alarm: out-of-bounds
    return 0;
}
