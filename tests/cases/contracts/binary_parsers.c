/* Parsers of binary messages. Each is followed by a twin with one slip. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

uint8_t checksum(const uint8_t *buf, size_t len)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < len; i++) sum += buf[i]; // proven
    return sum;
}

uint8_t checksum_one_more(const uint8_t *buf, size_t len)
{
    uint8_t sum = 0;
    for (size_t i = 0; i <= len; i++) sum += buf[i]; // alarm: out-of-bounds
    return sum;
}

uint8_t countdown(const void *data, size_t size)
{
    const uint8_t *p = data;
    uint8_t sum = 0;
    while (size--) sum ^= *p++;
    return sum;
}

uint8_t countdown_of_none(const void *data, size_t size)
{
    const uint8_t *p = data;
    uint8_t sum = 0;
    do sum ^= *p++; // alarm: out-of-bounds
    while (--size);
    return sum;
}

unsigned trailer(const uint8_t *frame, uint16_t length)
{
    if (length < 2) return 0;
    return frame[length - 2] | frame[length - 1] << 8;
}

unsigned trailer_of_short_frame(const uint8_t *frame, uint16_t length)
{
    if (length < 1) return 0;
    return frame[length - 2] | frame[length - 1] << 8; // alarm: out-of-bounds
}

int find_option(const uint8_t *options, size_t len, uint8_t wanted)
{
    size_t at = 0;
    while (len - at >= 2) {
        size_t size = options[at + 1];
        if (size > len - at - 2) return -1;
        if (options[at] == wanted) return size ? options[at + 2] : 0;
        at += 2 + size;
    }
    return -1;
}

int find_option_past_end(const uint8_t *options, size_t len, uint8_t wanted)
{
    size_t at = 0;
    while (len - at >= 2) {
        size_t size = options[at + 1]; // alarm: out-of-bounds
        if (size == wanted) return 1;
        at += 2 + size;
    }
    return -1;
}

unsigned records(const uint8_t *p, size_t remaining)
{
    unsigned last = 0;
    while (remaining >= 4) {
        last = p[3];
        p += 4;
        remaining -= 4;
    }
    return last;
}

unsigned records_out_of_step(const uint8_t *p, size_t remaining)
{
    unsigned last = 0;
    while (remaining >= 4) {
        last = p[3]; // alarm: out-of-bounds
        p += 4;
        remaining -= 2;
    }
    return last;
}

const uint8_t *skip_varint(const uint8_t *p, const uint8_t *end)
{
    while (p < end)
        if (!(*p++ & 0x80)) return p;
    return NULL;
}

const uint8_t *skip_varint_at_end(const uint8_t *p, const uint8_t *end)
{
    while (p <= end)
        if (!(*p++ & 0x80)) return p; // alarm: out-of-bounds
    return NULL;
}

size_t unescape(const uint8_t *in, size_t in_len, uint8_t *out, size_t out_size)
{
    size_t n = 0;
    for (size_t i = 0; i < in_len && n < out_size; i++) {
        if (in[i] == 0xdb && ++i == in_len) break;
        out[n++] = in[i];
    }
    return n;
}

size_t unescape_last_byte(const uint8_t *in, size_t in_len, uint8_t *out, size_t out_size)
{
    size_t n = 0;
    for (size_t i = 0; i < in_len && n < out_size; i++) {
        if (in[i] == 0xdb) i++;
        out[n++] = in[i]; // alarm: out-of-bounds
    }
    return n;
}

static unsigned word_at(const uint8_t *p) { return p[0] * 256u + p[1]; }
static unsigned other_word_at(const uint8_t *p) { return p[0] * 256u + p[1]; } // alarm: out-of-bounds

unsigned header(const uint8_t *packet, size_t size) { return size < 6 ? 0 : word_at(packet + 4); }

unsigned header_cut(const uint8_t *packet, size_t size)
{
    return size < 5 ? 0 : other_word_at(packet + 4);
}

int has_magic(const uint8_t *image, size_t size) { return size >= 4 && !memcmp(image, "\177ELF", 4); }

int has_magic_unchecked(const uint8_t *image, size_t size)
{
    return size > 0 && !memcmp(image, "\177ELF", 4); // alarm: out-of-bounds
}
