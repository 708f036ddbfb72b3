/* A volatile member may change, however it is read. Its neighbours do not. */
#include <string.h>
struct port { int count; volatile unsigned char status; };
static struct port ports[2];
static int table[4];
int assigned(void) { struct port copy = ports[1]; return table[copy.status]; } // alarm: out-of-bounds
int neighbour(void) { struct port copy = ports[1]; return table[copy.count]; }
int by_plain_pointer(void) { return table[*(unsigned char *)&ports[0].status]; } // alarm: out-of-bounds
