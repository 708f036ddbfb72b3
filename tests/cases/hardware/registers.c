/* A volatile access at a constant address is a register. It gives any value each time. */
#include <stdint.h>
typedef struct { volatile uint32_t CR, ADDRESS, DATA[4]; } Dma;
#define DMA ((Dma *)0x40020000u)
#define PORT(n) (*(volatile uint32_t *)(0x48000000u + 0x400u * (n)))
static uint8_t received[4] = {1}, private[4] = {1};

static void enable(Dma *dma) { dma->CR |= 1; } // assumed

int main(void)
{
  enable(DMA);
  DMA->CR = 5; // assumed
  PORT(DMA->CR & 3) = 100 / DMA->CR; // alarm: division-by-zero
  if (DMA->CR) PORT(0) = 100 / DMA->CR; // alarm: division-by-zero
  uint32_t once = DMA->CR; // assumed
  if (once) PORT(0) = 100 / once; // assumed
  DMA->DATA[once & 3] = 0; // assumed
  DMA->DATA[once & 7] = 0; // alarm: out-of-bounds
  *(volatile uint32_t *)0x40020001u = 0; // alarm: invalid-pointer
  *(uint32_t *)0x20000000u = 0; // assumed

  DMA->ADDRESS = (uint32_t)received; // assumed
  while (!(DMA->CR & 2)) continue; // assumed
  PORT(0) = 100 / private[0]; // assumed
  PORT(0) = 100 / received[0]; // alarm: division-by-zero
}
