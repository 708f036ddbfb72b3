/* Buffers have just the size that their contracts say. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
struct packet { const uint8_t *data; size_t length; };
void send_bytes(const uint8_t *data, size_t size);

uint8_t checksum(const uint8_t *data, size_t len)
{
    uint8_t sum = 0;
    for (size_t i = 0; i <= len && i < 100; i++)
        sum ^= data[i]; // fails in C too with: checksum(data = {}, len = 0)
    return sum;
}

char escaped(const char *text) { return *text == '%' ? text[2] : *text; } // fails in C too with: text = "%"; escaped(text)
uint8_t second(const uint8_t *start, const uint8_t *end) { return end - start > 0 ? start[1] : 0; } // fails in C too with: second(start, start + 1)
uint8_t kind(const struct packet *p) { return p->length >= 2 ? p->data[2] : 0; } // fails in C too with: p->length = 2; kind(p)
uint8_t inside(const uint8_t *data, size_t len) { return len > 5 ? data[len * len % 7 == 3 ? 9 : 0] : 0; } // unconfirmed
void greet(void) { send_bytes((const uint8_t *)"hi", 4); } // fails with: greet()
