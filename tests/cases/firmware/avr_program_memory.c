/* Each width of read, and each memory taken for the other. */
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <string.h>
struct step { uint8_t pin; uint16_t period; };
static const struct step steps[2] PROGMEM = {{1, 100}, {2, 0}};
static const uint32_t rates[2] PROGMEM = {9600, 115200};
static const float gains[2] PROGMEM = {0.5f, 2.0f};
static const uint8_t in_ram[2] = {1, 2};
static void print(const char *text) { for (char c; (c = pgm_read_byte(text++));) UDR0 = c; }

uint16_t first(void) { return 1000 / pgm_read_word(&steps[0].period); } // proven
uint16_t any(void) { return 1000 / pgm_read_word(&steps[PINB & 1].period); } // alarm: division-by-zero
uint32_t divisor(void) { return 1000000 / pgm_read_dword(rates + (PINB & 1)); } // assumed
uint8_t gain(void) { return (uint8_t)(100 * pgm_read_float(&gains[PINB & 1])); } // assumed
uint32_t past_the_end(void) { return pgm_read_dword(&steps[1]); } // alarm: out-of-bounds
uint8_t wrong_memory(void) { return pgm_read_byte(in_ram); } // alarm: invalid-pointer
uint8_t by_number(void) { return pgm_read_byte(0x7FFE); }
void copy(struct step *to) { memcpy(to, steps, sizeof *to); } // alarm: invalid-pointer
void copy_properly(struct step *to) { memcpy_P(to, steps, sizeof *to); }
void greet(void) { print(PSTR("ok")); }
