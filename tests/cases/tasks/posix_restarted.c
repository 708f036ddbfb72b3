/* A thread that is started again in a loop, a thread that outlives its creator, and a handle that
   is overwritten. */
#include <pthread.h>
static unsigned alone, outlived, forgotten;
volatile unsigned port;

static void *solo(void *unused) { alone++; return 0; }
static void *child(void *unused) { outlived++; return 0; } // alarm: data-race
static void *twice(void *unused) { forgotten = 1; return 0; } // alarm: data-race

static void *parent(void *unused)
{
    pthread_t thread;
    pthread_create(&thread, 0, child, 0);
    pthread_exit(0);
}

int main(void)
{
    pthread_t thread;
    while (port) {
        pthread_create(&thread, 0, solo, 0);
        pthread_join(thread, 0);
        alone++;
    }
    pthread_create(&thread, 0, parent, 0);
    pthread_join(thread, 0);
    port = outlived;
    pthread_create(&thread, 0, twice, (void *)1);
    pthread_create(&thread, 0, twice, (void *)2);
    pthread_join(thread, 0);
    return forgotten;
}
