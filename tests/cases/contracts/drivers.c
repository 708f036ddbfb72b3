/* Callers of functions and hooks without a body. Each is followed by a twin with one slip. */
#include <stddef.h>
#include <stdint.h>

int spi_write(const uint8_t *data, size_t len);
int flash_read(uint32_t address, void *into, size_t size);
void show(const char *text);
void set_key(const uint8_t key[static 16]);
void *pool_get(size_t size) __attribute__((alloc_size(1)));
void *pool_realloc(void *block, size_t size);

void command(uint8_t code) { uint8_t out[3] = {code}; spi_write(out, sizeof out); }

void command_too_long(uint8_t code)
{
    uint8_t out[3] = {code};
    spi_write(out, 4); // alarm: out-of-bounds
}

void payload(const uint8_t *frame, size_t len) { if (len >= 2) spi_write(frame + 2, len - 2); }

void payload_whole(const uint8_t *frame, size_t len)
{
    if (len >= 2) spi_write(frame + 2, len); // alarm: out-of-bounds
}

uint32_t load(void) { uint32_t word; flash_read(0, &word, sizeof word); return word; }

uint32_t load_size_of_pointer(void)
{
    uint32_t word;
    flash_read(0, &word, 8); // alarm: out-of-bounds
    return word;
}

void digit(unsigned n) { char text[2] = {(char)('0' + n % 10)}; show(text); }

void digits(unsigned n)
{
    char text[2] = {(char)('0' + n / 10 % 10), (char)('0' + n % 10)};
    show(text); // alarm: out-of-bounds
}

void key(void) { static const uint8_t bytes[16] = {1}; set_key(bytes); }
void short_key(void) { static const uint8_t bytes[8] = {1}; set_key(bytes); } // alarm: out-of-bounds
void no_key(void) { set_key(NULL); } // alarm: null-dereference

void block(uint32_t n) { char *p = pool_get((size_t)n + 1); if (p) p[n] = 0; }
void block_full(size_t n) { char *p = pool_get(n); if (p) p[n] = 0; } // alarm: out-of-bounds

void grow(void) { pool_realloc(pool_get(8), 64); }
