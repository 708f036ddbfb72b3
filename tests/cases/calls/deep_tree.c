/* 2^24 calls. What they cannot reach stays exact, and what they write is seen. */
static unsigned count;
static int untouched = 4, cleared = 4;
static void f0(int *mine) { count++; *mine = 2; cleared = 0; }
#define LEVEL(name, below) static void name(int *mine) { below(mine); below(mine); }
#define FOUR(p, below) LEVEL(p##a, below) LEVEL(p##b, p##a) LEVEL(p##c, p##b) LEVEL(p##d, p##c)
FOUR(g, f0) FOUR(h, gd) FOUR(i, hd) FOUR(j, id) FOUR(k, jd) FOUR(l, kd)
volatile int choice;

int main(void)
{
    int handed = 0, kept = 5;
    ld(&handed);
    if (choice) return 10 / untouched + 10 / kept + 10 / handed;
    if (choice) return 10 / (handed - 2); // alarm: division-by-zero
    return 10 / cleared; // alarm: division-by-zero
}
