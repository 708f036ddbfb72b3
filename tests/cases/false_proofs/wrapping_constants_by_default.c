/* C defines these, and their kinds of alarm are off. */
#include <stdint.h>

static uint8_t reload = 500;
enum { FLAG = 1 << 31 };

int main(void)
{
    uint8_t all = ~0, cast = (uint8_t)~0;
    uint32_t ones = -1u, word = 0xFFFFFFFF, product = 168000000u * 100u;
    int32_t negative = 0xFFFFFFFF;
    return 1 / (all == cast && ones == word && negative == -1 && reload == 244 && product);
}
