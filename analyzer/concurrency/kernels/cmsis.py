"""CMSIS-RTOS2, from `cmsis_os2.h` of CMSIS 6."""

from typing import Final

from analyzer.concurrency.kernels.table import Kernel, Row
from analyzer.concurrency.kernels.table import Operation as Op

_ROWS: Final[list[Row]] = [
    ("osThreadNew", Op.CREATE, "function argument attributes priority=24"),
    ("osTimerNew", Op.CALLBACK, "function _ argument"),
    ("osKernelStart", Op.START, ""),
    ("osThreadExit", Op.EXIT, ""),
    ("osThreadTerminate", Op.DELETE, "task"),
    ("osThreadSuspend", Op.SUSPEND, "task"),
    ("osThreadJoin", Op.JOIN, "task"),
    ("osThreadSetPriority", Op.SET_PRIORITY, "task priority"),
    ("osThreadGetId", Op.SELF, ""),
    ("osDelay osDelayUntil osThreadYield osTimerStart osTimerStop osTimerDelete", Op.BLOCK, ""),
    ("osThreadFlagsWait", Op.BLOCK, "_ _ wait"),
    ("osEventFlagsWait", Op.BLOCK, "_ _ _ wait"),
    (
        "osKernelInitialize osKernelGetState osKernelGetTickCount osKernelGetTickFreq"
        " osKernelGetSysTimerCount osKernelGetSysTimerFreq osThreadGetName osThreadGetState"
        " osThreadGetPriority osThreadGetStackSize osThreadGetStackSpace osThreadGetCount"
        " osThreadResume osThreadDetach osThreadFlagsSet osThreadFlagsClear osThreadFlagsGet"
        " osTimerIsRunning osEventFlagsNew osEventFlagsSet osEventFlagsClear osEventFlagsGet"
        " osEventFlagsDelete osMutexGetOwner osMutexDelete osSemaphoreGetCount osSemaphoreDelete"
        " osMessageQueueGetCapacity osMessageQueueGetMsgSize osMessageQueueGetCount"
        " osMessageQueueGetSpace osMessageQueueReset osMessageQueueDelete",
        Op.QUERY,
        "",
    ),
    ("osKernelLock", Op.LOCK_SCHEDULER, ""),
    ("osKernelUnlock", Op.UNLOCK_SCHEDULER, "key=0"),
    ("osKernelRestoreLock", Op.UNLOCK_SCHEDULER, "key"),
    ("osMutexNew", Op.MUTEX, ""),
    ("osSemaphoreNew", Op.SEMAPHORE, "limit count"),
    ("osMessageQueueNew", Op.QUEUE, "limit size count=0"),
    ("osMutexAcquire osSemaphoreAcquire", Op.TAKE, "handle wait"),
    ("osMutexRelease osSemaphoreRelease", Op.GIVE, "handle"),
    ("osMessageQueuePut", Op.SEND, "handle item _ wait"),
    ("osMessageQueueGet", Op.RECEIVE, "handle item fill wait"),
]

CMSIS: Final = Kernel("CMSIS-RTOS2", _ROWS, ok=0, failed=(-7, -1), files=r"(cmsis_os2|rtx_\w+)\.c")
