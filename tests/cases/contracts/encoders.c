/* Code that fills a caller's buffer. Each function is followed by a twin with one slip. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

void hex(const uint8_t *data, size_t data_len, char *out, size_t out_cap)
{
    for (size_t i = 0; i < data_len && 2 * i + 1 < out_cap; i++) {
        out[2 * i] = "0123456789abcdef"[data[i] >> 4];
        out[2 * i + 1] = "0123456789abcdef"[data[i] & 15];
    }
}

void hex_odd_room(const uint8_t *data, size_t data_len, char *out, size_t out_cap)
{
    for (size_t i = 0; i < data_len && 2 * i < out_cap; i++) {
        out[2 * i] = "0123456789abcdef"[data[i] >> 4];
        out[2 * i + 1] = "0123456789abcdef"[data[i] & 15]; // alarm: out-of-bounds
    }
}

void copy_name(char *dst, const char *src, size_t size)
{
    size_t i = 0;
    if (size == 0) return;
    for (; src[i] && i < size - 1; i++) dst[i] = src[i];
    dst[i] = 0;
}

void copy_name_full(char *dst, const char *src, size_t size)
{
    size_t i = 0;
    for (; src[i] && i < size; i++) dst[i] = src[i];
    dst[i] = 0; // alarm: out-of-bounds
}

int serial_number(uint8_t *buffer, size_t *len)
{
    if (*len < 3) return -1;
    buffer[0] = buffer[1] = 7;
    buffer[*len - 1] = 0;
    *len = 3;
    return 0;
}

int serial_number_too_long(uint8_t *buffer, size_t *len)
{
    if (*len < 3) return -1;
    memset(buffer, 7, 4); // alarm: out-of-bounds
    *len = 4;
    return 0;
}

size_t frame(uint8_t *out, size_t capacity, const uint8_t *payload, size_t payload_len)
{
    if (capacity < 3 || payload_len > capacity - 3) return 0;
    out[0] = 0x7e;
    memcpy(out + 2, payload, payload_len);
    out[payload_len + 2] = 0x7e;
    return payload_len + 3;
}

size_t frame_wrapped(uint8_t *out, size_t capacity, const uint8_t *payload, size_t payload_len)
{
    if (payload_len > capacity - 3) return 0;
    memcpy(out + 2, payload, payload_len); // alarm: out-of-bounds
    return payload_len + 3;
}

void differences(int16_t *samples, int count)
{
    for (int i = 0; i + 1 < count; i++) samples[i] = (int16_t)(samples[i + 1] - samples[i]);
}

void differences_of_last(int16_t *samples, int count)
{
    for (int i = 0; i < count; i++)
        samples[i] = (int16_t)(samples[i + 1] - samples[i]); // alarm: out-of-bounds
}

void mask(uint8_t *to, const uint8_t *from, size_t n)
{
    for (size_t i = 0; i < n; i++) to[i] = from[i] ^ 0x55; // proven
}

void reverse(uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) words[i] = words[count - 1 - i];
}

void reverse_from_end(uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) words[i] = words[count - i]; // alarm: out-of-bounds
}

void label(char *text, size_t size, int id) { snprintf(text, size, "unit %d", id); }

void label_any_size(char *text, size_t size, int id)
{
    if (size > 4) sprintf(text, "unit %d", id); // alarm: out-of-bounds
}

void clear_words(uint32_t *words, size_t count) { memset(words, 0, count * sizeof *words); }

void clear_words_twice(uint32_t *words, size_t count)
{
    memset(words, 0, count * sizeof(uint64_t)); // alarm: out-of-bounds
}
