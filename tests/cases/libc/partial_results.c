/* What calls leave behind when they fail, or get less than they asked for. */
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

static char table[8];

size_t date_that_does_not_fit(const struct tm *when)
{
    char text[4] = "";
    if (strftime(text, sizeof text, "%Y-%m", when))
        return strlen(text); // proven
    return strlen(text); // alarm: out-of-bounds
}

int short_input(void)
{
    unsigned char code[3] = {0};
    if (sscanf("ab", "%3c", code) == 1)
        return 0;
    return table[code[0]]; // alarm: out-of-bounds
}

int wide_character(int c)
{
    return table[snprintf(0, 0, "%lc", c)]; // alarm: out-of-bounds
}

int padded_address(void *p)
{
    char text[19];
    sprintf(text, "%p", p);
    return sprintf(text, "%.20p", p); // alarm: out-of-bounds
}

int datagram(int fd, int wait)
{
    char packet[8];
    long n = recv(fd, packet, 7, wait ? 0 : MSG_DONTWAIT);
    return n < 0 ? 0 : table[n];
}
