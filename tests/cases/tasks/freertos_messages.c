/* Queues, buffers and notifications deliver what was sent. */
#include "freertos.h"
void NVIC_EnableIRQ(int);
struct command { uint8_t slot; uint16_t divisor; };
static Queue commands, bytes;
static Stream stream, messages;
static Task listener;
static uint8_t slots[8];

void UART_IRQHandler(void)
{
    long woken = 0;
    uint8_t byte = PORT & 15;
    xQueueGenericSendFromISR(bytes, &byte, &woken, 0);
}

static void producer(void *unused)
{
    for (;;) {
        struct command command = {PORT & 7, 1 + (PORT & 3)};
        uint8_t text[2] = {1, 7};
        xQueueGenericSend(commands, &command, FOREVER, 0);
        xStreamBufferSend(stream, text, sizeof text, 1);
        xStreamBufferSend(messages, &command, sizeof command, 1);
        xTaskGenericNotify(listener, 0, 1 + (PORT & 3), 3, 0);
        if (PORT & 1)
            xQueueGenericSend(commands, text, 0, 0); // alarm: out-of-bounds
    }
}

static void consumer(void *unused)
{
    for (;;) {
        struct command command, message;
        uint8_t byte, text[4];
        uint32_t value;
        xQueueReceive(commands, &command, FOREVER);
        slots[command.slot] = 100 / command.divisor;
        if (xQueueReceive(bytes, &byte, 0))
            slots[byte] = 0; // alarm: out-of-bounds
        size_t count = xStreamBufferReceive(stream, text, sizeof text, 1);
        for (size_t i = 0; i < count; i++)
            slots[text[i]] = 0;
        if (xStreamBufferReceive(messages, &message, sizeof message, 1))
            slots[message.slot] = 100 / message.divisor;
        if (xTaskGenericNotifyWait(0, 0, ~0u, &value, 5))
            slots[value] = 100 / value;
        else
            PORT = 100 / value; // alarm: division-by-zero
        xStreamBufferReceive(stream, text, 5, 1); // alarm: out-of-bounds
    }
}

int main(void)
{
    commands = xQueueGenericCreate(4, sizeof(struct command), 0);
    bytes = xQueueGenericCreate(4, 1, 0);
    stream = xStreamBufferGenericCreate(16, 1, 0, 0, 0);
    messages = xStreamBufferGenericCreate(16, 1, 1, 0, 0);
    NVIC_EnableIRQ(5);
    SPAWN(producer, 1);
    xTaskCreate(consumer, "consumer", 100, 0, 1, &listener);
    vTaskStartScheduler();
}
