static inline unsigned scale(unsigned divisor)
{
    return 1000u / divisor;
}
