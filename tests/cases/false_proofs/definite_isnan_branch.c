/* `x != x` holds of no finite `x`, so this assertion cannot fail. */
#include <assert.h>
#include <math.h>
void check(double x) { if (isnan(x)) assert(!isfinite(x)); }
