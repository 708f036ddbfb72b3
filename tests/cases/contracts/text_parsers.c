/* Parsers of a caller's string. Each is followed by a twin with one slip. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

unsigned number(const char *s)
{
    unsigned n = 0;
    while (*s == ' ') s++;
    while (*s >= '0' && *s <= '9') n = n * 10 + (unsigned)(*s++ - '0');
    return n;
}

char after_comma(const char *s)
{
    while (*s != ',') s++; // alarm: out-of-bounds
    return s[1];
}

unsigned hash(const char *s)
{
    unsigned h = 0;
    for (unsigned char c; (c = (unsigned char)*s++) != 0;) h = h * 33 + c;
    return h;
}

unsigned directives(const char *format)
{
    unsigned n = 0;
    for (char c = *format; c; c = *++format)
        if (c == '%' && format[1]) n++, format++;
    return n;
}

unsigned directives_at_end(const char *format)
{
    unsigned n = 0;
    for (char c = *format; c; c = *++format) // alarm: out-of-bounds
        if (c == '%') n++, format++;
    return n;
}

const char *skip_word(const char *s)
{
    while (isalpha((unsigned char)*s)) s++;
    return s;
}

static int is_blank(char c) { return c == ' ' || c == '\t'; }

const char *skip_blanks(const char *s)
{
    while (is_blank(*s)) s++;
    return s;
}

const char *skip_to_blank(const char *s)
{
    while (!is_blank(*s)) s++; // alarm: out-of-bounds
    return s;
}

char command(const char *line) { return strncmp(line, "AT+", 3) == 0 ? line[3] : 0; }

char command_unseen(const char *line)
{
    return strncmp(line, "AT+", 3) == 0 ? line[4] : 0; // alarm: out-of-bounds
}

int value(const char *pair)
{
    const char *equals = strchr(pair, '=');
    return equals ? atoi(equals + 1) : 0;
}

int value_after_blank(const char *pair)
{
    const char *equals = strchr(pair, '=');
    return equals ? atoi(equals + 2) : 0; // alarm: out-of-bounds
}

void chomp(char *line)
{
    size_t n = strlen(line);
    while (n > 0 && line[n - 1] == '\n') line[--n] = 0;
}

void chomp_all(char *line)
{
    size_t n = strlen(line);
    while (line[n - 1] == '\n') n--; // alarm: out-of-bounds
    line[n] = 0;
}

int is_hex(const char *s) { return s[0] == '0' && s[1] == 'x' && s[2] != 0; }

int is_hex_backwards(const char *s) { return s[1] == 'x' && s[0] == '0'; } // alarm: out-of-bounds

int same(const char *a, const char *b)
{
    while (*a && *a == *b) a++, b++;
    return *a == *b;
}

int same_past_end(const char *a, const char *b)
{
    while (*a++ == *b) // alarm: out-of-bounds
        if (*b) b++;
    return 0;
}

int escapes(const char *s)
{
    for (size_t i = 0;; i++) {
        switch (s[i]) {
        case 0: return 0;
        case '\\': return s[i + 1];
        default: break;
        }
    }
}
