/* What the code writes at an unknown index is not bound by `default_float_range`. */
short scaled(float x[256], unsigned char i, unsigned char j)
{
    x[i] = 1e6f;
    return (short)x[j]; // alarm: float-to-int
}
