/* Under `volatile = "input"`, what the code stores does not bound a read. */
static const int table[4];
static volatile int position;
void move(int to) { position = to & 3; }
int here(void) { return table[position]; } // alarm: out-of-bounds
int local(void) { volatile int i; i = 1; return table[i]; } // alarm: out-of-bounds
