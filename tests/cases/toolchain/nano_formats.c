/* newlib-nano takes no argument for a conversion that it lacks, and scans `%hhu` as `%hd`. */
#include <stdio.h>

int fits(void) { char text[3]; return sprintf(text, "%hhu", 5); }
int plain(unsigned char n) { char text[4] = ""; return text[sprintf(text, "%u", n)]; }
int shifted(size_t n) { return printf("%zu %s", n, "bytes"); } // alarm: invalid-pointer
int wide(void) { unsigned short n = 0; sscanf("5", "%hu", &n); return n; }
int narrow(void) { _Alignas(2) unsigned char n = 0; sscanf("5", "%hhu", &n); return n; } // alarm: out-of-bounds
