/* Only functions that nothing here calls can end these waits. The one that is not needed stays out. */
static int done, length, armed, pressed, parts = 1;
static char buffer[8];
void on_receive(void) { if (armed) { length = 8; done = 1; } }
void on_button(void) { pressed = 1; }
void shut_down(void) { parts = 0; }
static int is_done(void) { return done; }
static void poll(void) { if (pressed) buffer[length + 1] = 0; } // alarm: out-of-bounds
volatile int which;

int main(void)
{
    armed = 1;
    while (!is_done()) {}
    buffer[0] = 100 / parts;
    if (which)
        buffer[length] = 0; // alarm: out-of-bounds
    for (;;)
        poll();
}
