/* A pointer to a member is taken back to its record, and no access leaves that. */
#include <stddef.h>
#include <string.h>
struct string { int length; char text[16]; };

int main(void)
{
    struct string s = {0};
    char *text = s.text;
    void *whole = text - offsetof(struct string, text);
    memset(whole, 0, sizeof s);
    return s.length;
}
