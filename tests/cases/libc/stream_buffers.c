/* A stream writes to the memory that it was lent, and needs that memory until it is closed. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

static char table[4];
static int written;
int slot;

int buffer_of_fmemopen(void)
{
    unsigned char text[8];
    FILE *f = fmemopen(text, sizeof text, "w");
    if (!f)
        return 0;
    fputs("z", f);
    text[0] = 0;
    fclose(f);
    return table[text[0]]; // alarm: out-of-bounds
}

int only_read(void)
{
    unsigned char text[2] = {1, 2};
    FILE *f = fmemopen(text, sizeof text, "r");
    if (!f)
        return 0;
    fgetc(f);
    fclose(f);
    return table[text[0]];
}

FILE *too_short(void)
{
    static char text[8];
    return fmemopen(text, 16, "w"); // alarm: out-of-bounds
}

void less_than_bufsiz(FILE *f, FILE *other)
{
    static char full[BUFSIZ], text[8];
    setbuf(other, full);
    setbuf(f, text); // alarm: out-of-bounds
}

void text_of_memstream(void)
{
    char *text;
    size_t size;
    FILE *f = open_memstream(&text, &size);
    if (!f)
        return;
    fputs("abc", f);
    fclose(f);
    puts(text);
    free(text);
}

int buffer_of_setvbuf(void)
{
    unsigned char *buffer = malloc(256);
    FILE *f = fopen("log", "w"), *other = fopen("other", "w");
    if (!buffer || !f || !other)
        return 0;
    setvbuf(f, (char *)buffer, _IOFBF, 256);
    buffer[0] = 0;
    fputs("z", other);
    int before = table[buffer[0]];
    fputs("z", f);
    return before + table[buffer[0]]; // alarm: out-of-bounds
}

void freed_before_closing(int early)
{
    char *buffer = malloc(256);
    FILE *f = fopen("log", "w");
    if (!buffer || !f)
        return;
    setvbuf(f, buffer, _IOFBF, 256);
    if (early) {
        free(buffer);
        fclose(f); // alarm: invalid-pointer
    } else {
        fclose(f);
        free(buffer);
    }
}

static ssize_t count(void *cookie, const char *data, size_t size)
{
    written = 100;
    return size;
}

int cookie(void)
{
    FILE *f = fopencookie(0, "w", (cookie_io_functions_t){.write = count});
    if (!f)
        return 0;
    fputs("z", f);
    written = 0;
    fflush(f);
    return table[written]; // alarm: out-of-bounds
}

int from_the_caller(FILE *f)
{
    slot = 0;
    fputs("z", f);
    return table[slot]; // alarm: out-of-bounds
}

void closed_twice(FILE *f)
{
    fclose(f);
    fclose(f); // alarm: invalid-pointer
}
