/* The database's `command` names avr-gcc by a Windows path, and there int has 16 bits. */
int scale(unsigned char percent) { return percent * 1000; } // alarm: signed-overflow
