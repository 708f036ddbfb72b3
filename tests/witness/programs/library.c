/* The C library's models, pointers and variadic calls. */
#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const texts[] = {"", "a", "  -42x", "0x1Fg", "077", "1.5e2z", "a,b;;c", "Ab,B"};
struct node { struct node *next; short value; };

static int sign(int n) { return (n > 0) - (n < 0); }
static long at(const char *found, const char *text) { return found ? found - text : -1; }
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static double sum(int count, ...)
{
    va_list list;
    double total = 0;
    va_start(list, count);
    while (count--)
        total += count % 2 ? va_arg(list, int) : va_arg(list, double);
    va_end(list);
    return total;
}

int main(void)
{
    for (int i = 0; i < 8; i++) {
        const char *text = texts[i];
        char line[24] = "", *end;
        long number = strtol(text, &end, 0);
        printf("%ld %ld %d %lu %zu\n", number, end - text, atoi(text), strtoul(text, 0, 16), strlen(text));
        printf("%ld %ld %ld %ld %zu %zu\n", at(strchr(text, ','), text), at(strrchr(text, ';'), text),
               at(strstr(text, "b;"), text), at(strpbrk(text, "x;"), text), strspn(text, " -0"), strcspn(text, ",e"));
        printf("%d %d %d %d %c\n", sign(strcmp(text, "a")), sign(strncmp(text, "a,c", 2)),
               !!isalpha(*text), !!isspace(*text), toupper(*text) | 64);
        strncat(strcat(strncpy(line, text, 3), "|"), text, 4);
        memmove(line + 1, line, 9);
        printf("[%-12s] [%5.2s] %d\n", line, text, snprintf(line + 12, 4, "%+05d", i - 3));
        strcpy(line, text);
        for (char *word = strtok(line, ",;"); word; word = strtok(0, ",;"))
            printf("<%s>\n", word);
        if (i != 3)
            printf("%g\n", atof(text));
    }
    int values[] = {5, -1, 9, 3}, key = 5;
    qsort(values, 4, sizeof key, order);
    printf("%d %td %g\n", values[1], (int *)bsearch(&key, values, 4, sizeof key, order) - values, sum(2, 3, 0.25));
    printf("%hhd %hx %o %e %d %d\n", 200, -1, 8, 1234.5, div(-7, 2).rem, __builtin_clz(300));

    struct node *list = calloc(2, sizeof *list), copy;
    list->next = list + 1;
    list[1].value = -2;
    for (size_t i = 0; i < sizeof copy; i++)
        ((unsigned char *)&copy)[i] = ((unsigned char *)list)[i];
    printf("%d %d\n", copy.next->value, ((struct node *)((uintptr_t)list + sizeof copy))->value);
    list = realloc(list, 3 * sizeof *list);
    printf("%d\n", list[1].value);
    free(list);
}
