/* What the macros of FreeRTOS expand to. */
#include <stddef.h>
#include <stdint.h>
typedef struct QueueDefinition *Queue;
typedef struct tskTaskControlBlock *Task;
typedef struct tmrTimerControl *Timer;
typedef struct StreamBufferDef_t *Stream;
long xTaskCreate(void (*)(void *), const char *, uint16_t, void *, unsigned long, Task *);
Task xTaskCreateStatic(void (*)(void *), const char *, uint32_t, void *, unsigned long, uint32_t *,
                       void *);
void vTaskStartScheduler(void), vTaskDelay(uint32_t), vTaskDelete(Task), vTaskSuspend(Task);
void vTaskPrioritySet(Task, unsigned long), vTaskSuspendAll(void);
void vPortEnterCritical(void), vPortExitCritical(void);
long xTaskResumeAll(void);
Queue xQueueCreateMutex(uint8_t), xQueueGenericCreate(unsigned long, unsigned long, uint8_t);
Queue xQueueCreateCountingSemaphore(unsigned long, unsigned long);
long xQueueSemaphoreTake(Queue, uint32_t), xQueueGiveFromISR(Queue, long *);
long xQueueGenericSend(Queue, const void *, uint32_t, long), xQueueReceive(Queue, void *, uint32_t);
long xQueueGenericSendFromISR(Queue, const void *, long *, long);
long xTaskGenericNotify(Task, unsigned long, uint32_t, int, uint32_t *);
long xTaskGenericNotifyWait(unsigned long, uint32_t, uint32_t, uint32_t *, uint32_t);
Timer xTimerCreate(const char *, uint32_t, long, void *, void (*)(Timer));
void *pvTimerGetTimerID(Timer), *pvPortMalloc(size_t), vPortFree(void *);
Stream xStreamBufferGenericCreate(size_t, size_t, long, void *, void *);
size_t xStreamBufferSend(Stream, const void *, size_t, uint32_t);
size_t xStreamBufferReceive(Stream, void *, size_t, uint32_t);
#define FOREVER 0xFFFFFFFFu
#define SPAWN(task, priority) xTaskCreate(task, #task, 100, 0, priority, 0)
#define TAKE(lock) xQueueSemaphoreTake(lock, FOREVER)
#define GIVE(lock) xQueueGenericSend(lock, 0, 0, 0)
#define PORT (*(volatile uint32_t *)0x40000034u)
