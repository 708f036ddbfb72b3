/* Zephyr: a smaller priority is more urgent, and a negative one is cooperative. */
#include <stddef.h>
#include <stdint.h>
typedef struct { int64_t ticks; } k_timeout_t;
typedef void (*k_thread_entry_t)(void *, void *, void *);
struct k_thread { int state[8]; };
struct k_mutex { void *owner; };
struct k_sem { unsigned count, limit; };
struct k_msgq { size_t msg_size; uint32_t max_msgs; };
struct _static_thread_data {
    struct k_thread *init_thread;
    k_thread_entry_t init_entry;
    void *init_p1, *init_p2, *init_p3;
    int init_prio;
};
struct k_thread *k_thread_create(struct k_thread *, void *, size_t, k_thread_entry_t, void *, void *,
                                 void *, int, uint32_t, k_timeout_t);
int k_mutex_lock(struct k_mutex *, k_timeout_t), k_mutex_unlock(struct k_mutex *);
int k_sem_take(struct k_sem *, k_timeout_t), k_msleep(int32_t);
void k_sem_give(struct k_sem *);
int k_msgq_put(struct k_msgq *, const void *, k_timeout_t);
int k_msgq_get(struct k_msgq *, void *, k_timeout_t);
#define K_FOREVER ((k_timeout_t){-1})
#define K_NO_WAIT ((k_timeout_t){0})
#define PORT (*(volatile uint32_t *)0x40000034u)
static struct k_mutex mutex;
static struct k_sem semaphore = {1, 1};
static struct k_msgq queue = {2, 4};
static struct k_thread threads[3];
static uint32_t locked = 1, counted = 1, cooperative = 1, preempted = 1;
static uint8_t table[4], stacks[2][64];

static void urgent(void *scale, void *b, void *c)
{
    for (;; k_msleep(1)) {
        uint16_t index = PORT & 3;
        k_msgq_put(&queue, &index, K_NO_WAIT);
        cooperative = preempted = PORT & 3;
        k_mutex_lock(&mutex, K_FOREVER);
        PORT = 100 / locked + 100 / (uintptr_t)scale;
        k_mutex_unlock(&mutex);
        if (k_sem_take(&semaphore, K_NO_WAIT) == 0) {
            PORT = 100 / counted;
            k_sem_give(&semaphore);
        }
    }
}

static void polite(void *a, void *b, void *c)
{
    for (;; k_msleep(1))
        if (cooperative)
            PORT = 100 / cooperative;
}

static void background(void *a, void *b, void *c)
{
    for (;;) {
        uint16_t index;
        if (k_msgq_get(&queue, &index, K_FOREVER) == 0)
            table[index] = 1;
        k_mutex_lock(&mutex, K_FOREVER);
        locked = 0, locked = 1;
        k_mutex_unlock(&mutex);
        k_sem_take(&semaphore, K_FOREVER);
        counted = 0, counted = 1;
        k_sem_give(&semaphore);
        if (preempted) // alarm: data-race
            PORT = 100 / preempted; // alarm: division-by-zero
    }
}

__attribute__((section("._static_thread_data.static.a"), used))
struct _static_thread_data background_data = {&threads[2], background, 0, 0, 0, 7};

int main(void)
{
    k_thread_create(&threads[0], stacks[0], 64, urgent, (void *)2, 0, 0, -2, 0, K_NO_WAIT);
    k_thread_create(&threads[1], stacks[1], 64, polite, 0, 0, 0, -1, 0, K_NO_WAIT);
    return 0;
}
