/* Each character of a terminated line is tested after it has been copied. */
int receive(char *into, int size);

int parity(void)
{
    char line[100] = "", c;
    int size = receive(line, 99), sum = 0;
    if (size < 0 || size > 99)
        return 0;
    line[size] = 0;
    const char *p = line;
    while ((c = *p++) != 0) // proven
        sum ^= c;
    return sum;
}

int parity_of_pairs(void)
{
    char line[100] = "", c;
    int size = receive(line, 99), sum = 0;
    if (size < 0 || size > 99)
        return 0;
    line[size] = 0;
    for (const char *p = line; (c = *p++) != 0; p++) // alarm: out-of-bounds
        sum ^= c;
    return sum;
}
