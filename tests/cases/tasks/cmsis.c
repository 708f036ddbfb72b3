/* CMSIS-RTOS2: priorities come from attributes, and 0 is success. */
#include <stdint.h>
typedef struct {
    const char *name;
    uint32_t attr_bits;
    void *cb_mem;
    uint32_t cb_size;
    void *stack_mem;
    uint32_t stack_size;
    int priority;
} osThreadAttr_t;
void *osThreadNew(void (*)(void *), void *, const osThreadAttr_t *), *osMutexNew(const void *);
void *osMessageQueueNew(uint32_t, uint32_t, const void *);
int osKernelInitialize(void), osKernelStart(void), osDelay(uint32_t);
int osMutexAcquire(void *, uint32_t), osMutexRelease(void *);
int osMessageQueuePut(void *, const void *, uint8_t, uint32_t);
int osMessageQueueGet(void *, void *, uint8_t *, uint32_t);
int32_t osKernelLock(void), osKernelUnlock(void);
#define PORT (*(volatile uint32_t *)0x40000034u)
static void *lock, *queue;
static uint32_t locked = 1, ranked = 1, exposed = 1, held = 1;
static uint8_t table[4];

static void normal(void *unused)
{
    for (;; osDelay(1)) {
        uint8_t index = PORT & 3;
        osMessageQueuePut(queue, &index, 0, 0);
        if (osMutexAcquire(lock, 5) == 0) {
            locked = 0, locked = 1;
            osMutexRelease(lock);
        }
        osKernelLock();
        ranked = PORT & 3;
        if (held)
            PORT = 100 / held;
        osKernelUnlock();
        if (exposed) // alarm: data-race
            PORT = 100 / exposed; // alarm: division-by-zero
    }
}

static void urgent(void *unused)
{
    for (;; osDelay(1)) {
        uint8_t index;
        exposed = held = PORT & 3;
        if (ranked)
            PORT = 100 / ranked;
        osMutexAcquire(lock, 0xFFFFFFFFu);
        PORT = 100 / locked;
        osMutexRelease(lock);
        if (osMessageQueueGet(queue, &index, 0, 1) == 0)
            table[index] = 1;
        else
            PORT = index; // alarm: uninitialized
    }
}

int main(void)
{
    static const osThreadAttr_t high = {.name = "urgent", .priority = 40};
    osKernelInitialize();
    lock = osMutexNew(0);
    queue = osMessageQueueNew(4, 1, 0);
    osThreadNew(normal, 0, 0);
    osThreadNew(urgent, 0, &high);
    osKernelStart();
    for (;;) {}
}
