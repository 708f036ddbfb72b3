"""POSIX threads and C11 threads."""

from typing import Final

from analyzer.concurrency.kernels.table import Kernel, Row
from analyzer.concurrency.kernels.table import Operation as Op

_POSIX: Final[list[Row]] = [
    ("pthread_create", Op.CREATE, "out _ function argument"),
    ("pthread_exit", Op.EXIT, "value"),
    ("pthread_cancel", Op.DELETE, "task"),
    ("pthread_join", Op.JOIN, "task out wait=-1"),
    (
        "pthread_self pthread_equal pthread_detach pthread_mutex_init pthread_mutex_destroy"
        " pthread_mutexattr_init pthread_mutexattr_settype pthread_mutexattr_setprotocol"
        " pthread_mutexattr_destroy pthread_attr_init pthread_attr_destroy"
        " pthread_attr_setstacksize"
        " pthread_attr_setdetachstate pthread_attr_setschedpolicy pthread_attr_setschedparam"
        " pthread_attr_setinheritsched pthread_setschedparam pthread_setname_np pthread_cond_init"
        " pthread_cond_destroy pthread_cond_signal pthread_cond_broadcast pthread_rwlock_init"
        " pthread_rwlock_destroy pthread_spin_init pthread_spin_destroy pthread_barrier_init"
        " pthread_barrier_wait pthread_barrier_destroy sem_destroy sched_yield",
        Op.QUERY,
        "",
    ),
    ("nanosleep sem_getvalue", Op.QUERY, "_ flag"),
    (
        "pthread_mutex_lock pthread_spin_lock pthread_rwlock_wrlock",
        Op.TAKE,
        "object wait=-1 mutex=1",
    ),
    (
        "pthread_mutex_trylock pthread_mutex_timedlock pthread_spin_trylock"
        " pthread_rwlock_trywrlock pthread_rwlock_timedwrlock",
        Op.TAKE,
        "object wait=1 mutex=1",
    ),
    ("pthread_rwlock_rdlock", Op.TAKE_TO_READ, "object wait=-1 mutex=1"),
    (
        "pthread_rwlock_tryrdlock pthread_rwlock_timedrdlock",
        Op.TAKE_TO_READ,
        "object wait=1 mutex=1",
    ),
    ("pthread_mutex_unlock pthread_spin_unlock pthread_rwlock_unlock", Op.GIVE, "object mutex=1"),
    ("pthread_cond_wait", Op.WAIT_ON, "_ object wait=-1 mutex=1"),
    ("pthread_cond_timedwait", Op.WAIT_ON, "_ object wait=1 mutex=1"),
    ("sem_init", Op.SEMAPHORE, "object _ count"),
    ("sem_wait", Op.TAKE, "object wait=-1 failed=-1"),
    ("sem_trywait sem_timedwait", Op.TAKE, "object wait=1 failed=-1"),
    ("sem_post", Op.GIVE, "object failed=-1"),
]

_C11: Final[list[Row]] = [
    ("thrd_create", Op.CREATE, "out function argument"),
    ("thrd_exit", Op.EXIT, "value"),
    ("thrd_join", Op.JOIN, "task out wait=-1"),
    (
        "thrd_current thrd_equal thrd_detach thrd_yield mtx_init mtx_destroy cnd_init cnd_destroy"
        " cnd_signal cnd_broadcast",
        Op.QUERY,
        "",
    ),
    ("thrd_sleep", Op.QUERY, "_ flag"),
    ("mtx_lock", Op.TAKE, "object wait=-1 mutex=1"),
    ("mtx_trylock mtx_timedlock", Op.TAKE, "object wait=1 mutex=1"),
    ("mtx_unlock", Op.GIVE, "object mutex=1"),
    ("cnd_wait", Op.WAIT_ON, "_ object wait=-1 mutex=1"),
    ("cnd_timedwait", Op.WAIT_ON, "_ object wait=1 mutex=1"),
]

POSIX: Final = Kernel("POSIX threads", _POSIX, ok=0, failed=(1, 255), parallel=True)
# C leaves the results' values open. In glibc, musl and the bundled header, success is 0.
C11: Final = Kernel("C11 threads", _C11, ok=0, failed=(1, 4), parallel=True)
