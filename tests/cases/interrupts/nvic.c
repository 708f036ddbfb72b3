/* Each handler waits for its own interrupt, and nests by priority. BASEPRI masks the less urgent. */
#include <stdint.h>
enum { SysTick_IRQn = -1, LOW_IRQn = 3, HIGH_IRQn = 40, PEER_IRQn = 5, UNSEEN_IRQn = 6 };
#define NVIC ((struct { volatile uint32_t ISER[192]; volatile uint8_t IP[240]; } *)0xE000E100u)
#define PORT (*(volatile uint32_t *)0x40000034u)
void __set_BASEPRI(uint32_t);
static uint32_t early, late, from_low = 1, from_high = 1, from_peer = 1;

static void enable(int number, uint32_t priority)
{
    NVIC->IP[number] = priority << 4;
    NVIC->ISER[number >> 5] = 1u << (number & 31);
}

void LOW_IRQHandler(void)
{
    PORT = 100 / early;
    PORT = 100 / late; // alarm: division-by-zero
    from_low = PORT & 3;
    if (from_peer)
        PORT = 100 / from_peer;
    if (from_high)
        PORT = 100 / from_high; // alarm: division-by-zero
}

void PEER_IRQHandler(void) { from_peer = PORT & 3; }

void HIGH_IRQHandler(void)
{
    PORT = 100 / late;
    from_high = PORT & 3;
    if (from_low)
        PORT = 100 / from_low;
}

void UNSEEN_IRQHandler(void) { PORT = 100 / early; } // alarm: division-by-zero

void SysTick_Handler(void) { PORT = 100 / early; }

int main(void)
{
    early = 1;
    *(volatile uint32_t *)0xE000E010u = 7;
    enable(LOW_IRQn, 6);
    enable(PEER_IRQn, 6);
    late = 1;
    enable(HIGH_IRQn, 2);
    for (;;) {
        __set_BASEPRI(5 << 4);
        if (from_low)
            PORT = 100 / from_low;
        if (from_high)
            PORT = 100 / from_high; // alarm: division-by-zero
        __set_BASEPRI(0);
        if (from_low)
            PORT = 100 / from_low; // alarm: division-by-zero
    }
}
