/* C11 threads, with a lock inside the struct that it guards. */
#include <threads.h>
struct account { mtx_t lock; unsigned divisor, unguarded; };

static int work(void *argument)
{
    struct account *account = argument;
    if (mtx_trylock(&account->lock) != thrd_success)
        return 1;
    unsigned share = 100 / account->divisor;
    account->divisor = 0, account->divisor = 1 + share % 4;
    mtx_unlock(&account->lock);
    account->unguarded++; // alarm: data-race
    return 2;
}

int main(void)
{
    struct account account = {.divisor = 1};
    thrd_t a, b;
    int first, second;
    mtx_init(&account.lock, mtx_plain);
    thrd_create(&a, work, &account);
    thrd_create(&b, work, &account);
    thrd_join(a, &first);
    thrd_join(b, &second);
    int quotient = 100 / first + 100 / (int)account.divisor;
    return quotient / (second - 1); // alarm: division-by-zero
}
