#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

/* The next byte that was received, or -1. */
int serial_read(void);
void serial_write(uint8_t byte);

/* Revolutions per minute, or 0 while the fan stands still. */
uint32_t tacho_rpm(void);

#endif
