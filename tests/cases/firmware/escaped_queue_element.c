/* One element is lent, as const, to the HAL. That does not give it `tail`. */
#include <stdint.h>
void HAL_Send(const uint8_t *frame);
uint32_t HAL_GetTick(void);
static struct { uint8_t data[28][8]; uint8_t tail; } q;
int main(void) {
    for (;;) {
        HAL_GetTick();
        q.data[q.tail][0] = 1;
        HAL_Send(q.data[q.tail]);
        q.tail = (q.tail + 1) % 28;
    }
}
