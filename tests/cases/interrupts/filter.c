/* A handler keeps the relations between its own variables from one run to the next. */
extern volatile float sensor;
extern volatile int output;
static float y1, y2, z1, z2;

void TIM_IRQHandler(void)
{
  float y = 1.5f * y1 - 0.7f * y2 + sensor; // proven
  y2 = y1, y1 = y;
  float z = 1.5f * z1 - 0.4f * z2 + sensor; // alarm: float-overflow
  z2 = z1, z1 = z;
}

int main(void)
{
  for (;;) output = (int)y1; // proven
}
