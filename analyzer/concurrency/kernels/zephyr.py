"""Zephyr, from `kernel.h`. A system call is an inline function that calls `z_impl_NAME`."""

from typing import Final

from analyzer.concurrency.kernels.table import Kernel, Row
from analyzer.concurrency.kernels.table import Operation as Op

_ROWS: Final[list[Row]] = [
    ("k_thread_create", Op.CREATE, "object _ _ function argument argument argument priority"),
    ("k_work_init k_work_init_delayable", Op.CALLBACK, "object function self=1"),
    ("k_timer_init", Op.INTERRUPT, "object function stop self=1"),
    ("k_thread_abort", Op.DELETE, "task"),
    ("k_thread_suspend", Op.SUSPEND, "task"),
    ("k_thread_join", Op.JOIN, "task wait"),
    ("k_thread_priority_set", Op.SET_PRIORITY, "task priority"),
    ("k_current_get k_sched_current_thread_query", Op.SELF, ""),
    ("k_sleep k_msleep k_usleep k_yield k_timer_status_sync printk", Op.BLOCK, ""),
    ("k_event_wait k_event_wait_all", Op.BLOCK, "_ _ _ wait"),
    (
        "k_thread_start k_thread_resume k_wakeup k_thread_name_set k_thread_priority_get"
        " k_busy_wait k_uptime_get k_uptime_get_32 k_uptime_ticks k_cycle_get_32 k_is_in_isr"
        " k_sem_count_get k_sem_reset k_msgq_purge k_msgq_num_free_get k_msgq_num_used_get"
        " k_mutex_init k_condvar_init k_condvar_signal k_condvar_broadcast k_timer_start"
        " k_timer_stop k_timer_status_get k_work_submit k_work_schedule k_work_reschedule"
        " k_work_cancel k_work_cancel_delayable k_event_init k_event_post k_event_set"
        " k_event_clear",
        Op.QUERY,
        "",
    ),
    ("irq_lock arch_irq_lock z_smp_global_lock", Op.ENTER, ""),
    ("irq_unlock arch_irq_unlock z_smp_global_unlock", Op.LEAVE, "key"),
    ("k_spin_lock", Op.ENTER, "object"),
    ("k_spin_unlock", Op.LEAVE, "object"),
    ("k_sched_lock", Op.LOCK_SCHEDULER, ""),
    ("k_sched_unlock", Op.UNLOCK_SCHEDULER, ""),
    ("k_sem_init", Op.SEMAPHORE, "object count limit"),
    ("k_msgq_init", Op.QUEUE, "object _ size limit count=0"),
    ("k_msgq_alloc_init", Op.QUEUE, "object size limit count=0"),
    ("k_mutex_lock", Op.TAKE, "object wait mutex=1"),
    ("k_mutex_unlock", Op.GIVE, "object mutex=1"),
    ("k_sem_take", Op.TAKE, "object wait"),
    ("k_sem_give", Op.GIVE, "object"),
    ("k_condvar_wait", Op.WAIT_ON, "_ object wait mutex=1"),
    ("k_msgq_put", Op.SEND, "object item wait"),
    ("k_msgq_put_front", Op.SEND, "object item"),
    ("k_msgq_get", Op.RECEIVE, "object item wait"),
    ("k_msgq_peek", Op.RECEIVE, "object item peeks=1"),
    ("k_malloc", Op.ALLOCATE, ""),
    ("k_free", Op.FREE, ""),
]

ZEPHYR: Final = Kernel(
    "Zephyr",
    _ROWS,
    ok=0,
    failed=(-255, -1),
    files=r"(thread|sched|mutex|sem|msg_q|condvar|timer|work|events)\.c",
    records=[
        (
            "_static_thread_data",
            Op.CREATE,
            "object=init_thread function=init_entry argument=init_p1,init_p2,init_p3"
            " priority=init_prio",
        ),
        ("k_work", Op.CALLBACK, "function=handler self=1"),
        ("k_work_delayable", Op.CALLBACK, "function=work.handler self=1"),
        ("k_timer", Op.INTERRUPT, "function=expiry_fn self=1"),
        ("k_sem", Op.SEMAPHORE, "count=count limit=limit"),
        ("k_msgq", Op.QUEUE, "size=msg_size limit=max_msgs count=0"),
    ],
    prefix="z_impl_",
    parallel_names="z_smp_global_lock",
    core_macros=(("CONFIG_SMP", ("0",)),),
    urgency=-1,
    more_services="k_work_submit_to_queue k_work_schedule_for_queue k_work_reschedule_for_queue",
)
