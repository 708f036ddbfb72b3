/* A handler runs only while its interrupt is enabled. */
void NVIC_EnableIRQ(int), NVIC_DisableIRQ(int);
static int late = 1, off = 1;
int share;

void TIM_IRQHandler(void) { late = off = 0; }

int main(void)
{
    NVIC_EnableIRQ(3);
    share = 100 / late; // fails with: TIM_IRQHandler interrupts at line 11
    NVIC_DisableIRQ(3);
    off = 1;
    share = 100 / off; // unconfirmed
}
