/* Conditions that no change to a single input meets. */
static const int table[4];

int both(unsigned char a, unsigned char b)
{
    if (a + b == 300 && a - b == 44)
        return table[a]; // fails in C too with: both(a = 172, b = 128)
    return 0;
}

int hashed(unsigned x)
{
    return (x * 2654435761u + (x << 8)) == 0x12345678u ? table[4] : 0; // fails in C too with: hashed(x = 2808474616)
}

int no_square(unsigned char x) { return 100 / (x * x - 50); } // unconfirmed
