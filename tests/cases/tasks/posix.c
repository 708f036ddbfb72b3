/* POSIX threads: what comes before the first creation and after the last join is sequential. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static unsigned total, lost, scale, result, waited = 1;
static atomic_uint hits;
static _Thread_local unsigned own = 1;
volatile unsigned port;

static void *add(void *slot)
{
    *(unsigned *)slot = 100 / scale + 100 / own;
    own = 0;
    hits++;
    lost++; // alarm: data-race
    pthread_mutex_lock(&lock);
    total++;
    waited = port & 3;
    if (waited) {
        port = 100 / waited;
        pthread_cond_wait(&changed, &lock);
        port = 100 / waited; // alarm: division-by-zero
    }
    pthread_mutex_unlock(&lock);
    return 0;
}

static void *compute(void *unused)
{
    result = 0;
    result = 1 + total % 8;
    return &result;
}

int main(void)
{
    pthread_t threads[3], last;
    unsigned slots[3];
    void *returned;
    scale = 2, own = 0;
    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], 0, add, &slots[i]);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], 0);
    scale = 0;
    port = total + slots[1];
    if (pthread_create(&last, 0, compute, 0) != 0)
        abort();
    pthread_join(last, &returned);
    return 100 / result + 100 / *(unsigned *)returned;
}
