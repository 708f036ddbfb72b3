/* Input bytes may spell a NaN, which passes both tests. */
#include <string.h>
#include <unistd.h>

int main(void)
{
    unsigned char bytes[4] = {0};
    float level;
    if (read(0, bytes, 4) != 4)
        return 0;
    memcpy(&level, bytes, 4);
    if (level > 100) level = 100;
    if (level < 0) level = 0;
    return (int)level; // alarm: float-to-int
}
