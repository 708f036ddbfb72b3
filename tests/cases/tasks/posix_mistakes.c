/* A missing join, two locks for one variable, a reader's lock for a write, and a block freed early. */
#include <pthread.h>
#include <stdlib.h>
static pthread_mutex_t one = PTHREAD_MUTEX_INITIALIZER, other = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
static unsigned result, mixed, rightly, wrongly, *block;
volatile unsigned port;

static void *worker(void *unused)
{
    result = 1; // alarm: data-race
    pthread_mutex_lock(&one);
    mixed++; // alarm: data-race
    unsigned *kept = block;
    pthread_mutex_unlock(&one);
    pthread_rwlock_rdlock(&table);
    wrongly = rightly; // alarm: data-race
    pthread_rwlock_unlock(&table);
    return kept && *kept ? &result : 0; // alarm: invalid-pointer
}

int main(void)
{
    pthread_t thread;
    block = calloc(1, sizeof *block);
    pthread_create(&thread, 0, worker, 0);
    pthread_mutex_lock(&other);
    port = mixed;
    pthread_mutex_unlock(&other);
    pthread_rwlock_wrlock(&table);
    rightly++;
    pthread_rwlock_unlock(&table);
    pthread_rwlock_rdlock(&table);
    port = wrongly;
    pthread_rwlock_unlock(&table);
    pthread_mutex_lock(&one);
    free(block);
    block = 0;
    pthread_mutex_unlock(&one);
    return 100 / result; // alarm: division-by-zero
}
