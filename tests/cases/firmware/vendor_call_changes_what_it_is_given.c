/* In a whole program too, a function without a body reaches what it has been given. */
struct state { int *index; };
void HAL_Start(struct state *handle), HAL_Delay(unsigned ms);
int given, kept;
extern int of_the_vendor;
struct state handle = {&given};
static const int table[4] = {1, 2, 3, 4};
static int share(int n) { return 100 / n; } // alarm: division-by-zero
int (*const hook_for_the_vendor)(int) = share;
int main(void)
{
    HAL_Start(&handle);
    given = kept = of_the_vendor = 1;
    HAL_Delay(1);
    int sum = table[kept]; // proven
    sum += table[given]; // alarm: out-of-bounds
    return sum + table[of_the_vendor]; // alarm: out-of-bounds
}
