/* A constructor may rely on those with a lower number, and one without a number comes last. */
static int parts, share, total;
__attribute__((constructor)) static void third(void) { total = 100 / share; }
__attribute__((constructor(200))) static void second(void) { share = 100 / parts; }
__attribute__((constructor(100 + 1))) static void first(void) { parts = 1; }
int main(void) { return 100 / total; }
