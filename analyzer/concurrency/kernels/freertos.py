"""FreeRTOS 8 to 11, from the kernel's headers. Its macros are listed too, as some ports and test
doubles make functions of them."""

from typing import Final

from analyzer.concurrency.kernels.table import Kernel, Row
from analyzer.concurrency.kernels.table import Operation as Op

_ROWS: Final[list[Row]] = [
    ("xTaskCreate", Op.CREATE, "function _ _ argument priority out"),
    ("xTaskGenericCreate xTaskCreatePinnedToCore", Op.CREATE, "function _ _ argument priority out"),
    ("xTaskCreateAffinitySet", Op.CREATE, "function _ _ argument priority _ out"),
    (
        "xTaskCreateStatic xTaskCreateStaticAffinitySet xTaskCreateStaticPinnedToCore",
        Op.CREATE,
        "function _ _ argument priority",
    ),
    ("xTimerCreate xTimerCreateStatic", Op.CALLBACK, "_ _ _ id function self=1"),
    ("xTimerPendFunctionCall", Op.CALLBACK, "function argument argument wait"),
    ("xTimerPendFunctionCallFromISR", Op.CALLBACK, "function argument argument flag"),
    ("pvTimerGetTimerID", Op.TIMER_ID, "task"),
    ("vTimerSetTimerID", Op.SET_TIMER_ID, "task id"),
    ("vTaskStartScheduler", Op.START, ""),
    ("vTaskEndScheduler", Op.STOP, ""),
    ("vTaskDelete", Op.DELETE, "task"),
    ("vTaskSuspend", Op.SUSPEND, "task"),
    ("vTaskPrioritySet", Op.SET_PRIORITY, "task priority"),
    ("xTaskGetCurrentTaskHandle", Op.SELF, ""),
    ("vTaskDelay vPortYield taskYIELD portYIELD", Op.BLOCK, ""),
    ("vTaskDelayUntil xTaskDelayUntil", Op.BLOCK, "fill"),
    ("ulTaskNotifyTake", Op.BLOCK, "_ wait"),
    ("ulTaskGenericNotifyTake", Op.BLOCK, "_ _ wait"),
    ("xEventGroupWaitBits xTimerGenericCommandFromTask", Op.BLOCK, "_ _ _ _ wait"),
    ("xEventGroupSync", Op.BLOCK, "_ _ _ wait"),
    ("xTimerGenericCommand xTimerGenericCommandFromISR", Op.BLOCK, "_ _ _ flag wait"),
    ("xTimerStart xTimerStop xTimerReset xTimerDelete xQueueSelectFromSet", Op.BLOCK, "_ wait"),
    (
        "xTaskGetTickCount xTaskGetTickCountFromISR xTaskGetSchedulerState uxTaskPriorityGet"
        " uxTaskGetNumberOfTasks uxTaskGetStackHighWaterMark uxTaskGetStackHighWaterMark2"
        " eTaskGetState pcTaskGetName xTaskGetHandle xTaskGetIdleTaskHandle vTaskResume"
        " xTaskResumeFromISR xTaskAbortDelay xTaskNotifyStateClear xTaskGenericNotifyStateClear"
        " uxQueueMessagesWaiting uxQueueMessagesWaitingFromISR uxQueueSpacesAvailable"
        " xQueueIsQueueEmptyFromISR xQueueIsQueueFullFromISR xQueueGetMutexHolder vQueueDelete"
        " vQueueAddToRegistry vQueueUnregisterQueue xQueueGenericReset xQueueCreateSet"
        " xEventGroupCreate xEventGroupCreateStatic xEventGroupSetBits xEventGroupClearBits"
        " xEventGroupClearBitsFromISR xEventGroupGetBitsFromISR vEventGroupDelete"
        " xTimerIsTimerActive xTimerGetPeriod xTimerGetExpiryTime pcTimerGetName"
        " xStreamBufferIsFull xStreamBufferIsEmpty xStreamBufferReset vStreamBufferDelete"
        " xStreamBufferSpacesAvailable xStreamBufferBytesAvailable xPortGetFreeHeapSize"
        " xPortGetMinimumEverFreeHeapSize xPortSysTickHandler xPortIsInsideInterrupt"
        " vPortValidateInterruptPriority vPortDefineHeapRegions vListInitialise",
        Op.QUERY,
        "",
    ),
    ("xEventGroupSetBitsFromISR", Op.QUERY, "_ _ flag"),
    ("vTaskSetTimeOutState", Op.QUERY, "fill"),
    ("xTaskCheckForTimeOut", Op.QUERY, "fill fill"),
    (
        "vPortEnterCritical xPortEnterCriticalTimeout vTaskEnterCritical taskENTER_CRITICAL"
        " portENTER_CRITICAL vTaskEnterCriticalFromISR taskENTER_CRITICAL_FROM_ISR",
        Op.ENTER,
        "object",
    ),
    (
        "vPortExitCritical vTaskExitCritical taskEXIT_CRITICAL portEXIT_CRITICAL",
        Op.LEAVE,
        "object",
    ),
    (
        "ulPortRaiseBASEPRI vPortRaiseBASEPRI ulSetInterruptMaskFromISR ulSetInterruptMask",
        Op.ENTER,
        "",
    ),
    ("vTaskExitCriticalFromISR taskEXIT_CRITICAL_FROM_ISR", Op.LEAVE, ""),
    ("vPortSetBASEPRI vClearInterruptMaskFromISR vClearInterruptMask", Op.LEAVE, "key"),
    ("vTaskSuspendAll", Op.LOCK_SCHEDULER, ""),
    ("xTaskResumeAll", Op.UNLOCK_SCHEDULER, ""),
    (
        "xQueueCreateMutex xQueueCreateMutexStatic xSemaphoreCreateMutex"
        " xSemaphoreCreateMutexStatic xSemaphoreCreateRecursiveMutex",
        Op.MUTEX,
        "",
    ),
    (
        "xQueueCreateCountingSemaphore xQueueCreateCountingSemaphoreStatic"
        " xSemaphoreCreateCounting",
        Op.SEMAPHORE,
        "limit count",
    ),
    ("xSemaphoreCreateBinary xSemaphoreCreateBinaryStatic", Op.SEMAPHORE, "limit=1 count=0"),
    (
        "xQueueGenericCreate xQueueGenericCreateStatic xQueueCreate xQueueCreateStatic",
        Op.QUEUE,
        "limit size count=0",
    ),
    ("xStreamBufferGenericCreate xStreamBufferGenericCreateStatic", Op.STREAM, "_ _ messages"),
    ("xStreamBufferCreate", Op.STREAM, "messages=0"),
    ("xMessageBufferCreate", Op.STREAM, "messages=1"),
    (
        "xQueueSemaphoreTake xQueueTakeMutexRecursive xSemaphoreTake xSemaphoreTakeRecursive",
        Op.TAKE,
        "handle wait",
    ),
    ("xQueueGiveMutexRecursive xSemaphoreGive xSemaphoreGiveRecursive", Op.GIVE, "handle"),
    ("xQueueGiveFromISR xSemaphoreGiveFromISR", Op.GIVE, "handle flag"),
    (
        "xQueueGenericSend xQueueSend xQueueSendToBack xQueueSendToFront",
        Op.SEND,
        "handle item wait",
    ),
    ("xQueueOverwrite", Op.SEND, "handle item"),
    (
        "xQueueGenericSendFromISR xQueueSendFromISR xQueueSendToBackFromISR",
        Op.SEND,
        "handle item flag",
    ),
    ("xQueueReceive", Op.RECEIVE, "handle item wait"),
    ("xQueueGenericReceive", Op.RECEIVE, "handle item wait peeks"),
    ("xQueuePeek", Op.RECEIVE, "handle item wait peeks=1"),
    ("xQueueReceiveFromISR", Op.RECEIVE, "handle item flag"),
    ("xQueuePeekFromISR", Op.RECEIVE, "handle item peeks=1"),
    ("xStreamBufferSend xMessageBufferSend", Op.WRITE, "handle item size wait"),
    ("xStreamBufferSendFromISR", Op.WRITE, "handle item size flag"),
    ("xStreamBufferReceive xMessageBufferReceive", Op.READ, "handle item size wait"),
    ("xStreamBufferReceiveFromISR", Op.READ, "handle item size flag"),
    ("xTaskGenericNotify", Op.NOTIFY, "task index value action fill"),
    ("xTaskGenericNotifyFromISR", Op.NOTIFY, "task index value action fill flag"),
    ("xTaskNotify", Op.NOTIFY, "task value action"),
    ("xTaskNotifyFromISR", Op.NOTIFY, "task value action flag"),
    ("xTaskNotifyGive", Op.NOTIFY, "task action=2"),
    ("vTaskNotifyGiveFromISR", Op.NOTIFY, "task flag action=2"),
    ("vTaskGenericNotifyGiveFromISR", Op.NOTIFY, "task _ flag action=2"),
    ("xTaskGenericNotifyWait", Op.NOTIFIED, "_ _ _ out wait"),
    ("xTaskNotifyWait", Op.NOTIFIED, "_ _ out wait"),
    ("pvPortMalloc", Op.ALLOCATE, ""),
    ("vPortFree", Op.FREE, ""),
]

FREERTOS: Final = Kernel(
    "FreeRTOS",
    _ROWS,
    ok=1,
    failed=(0, 0),
    files=r"(tasks|queue|list|timers|event_groups|stream_buffer|port|portasm|heap_\d)\.c",
    hooks=[
        ("vApplicationIdleHook", Op.CREATE, "priority=0"),
        ("vApplicationTickHook", Op.INTERRUPT, ""),
        ("vApplicationDaemonTaskStartupHook", Op.CALLBACK, ""),
    ],
    parallel_names="xTaskCreatePinnedToCore xTaskCreateAffinitySet vTaskCoreAffinitySet"
    " vTaskEnterCriticalFromISR pxCurrentTCBs",
    core_macros=(("configNUMBER_OF_CORES", ("1",)), ("configNUM_CORES", ("1",))),
    asserts=True,
)
