/* This bit-field reaches into the byte behind those that were filled. */
struct __attribute__((packed)) pair { unsigned low : 4, value : 8; };
volatile int input = 3, output;

int main(void)
{
    unsigned char bytes[65];
    int n = input & 63;
    for (int i = 0; i < n; i++)
        bytes[i] = i;
    for (int i = 0; i < n; i++)
        if (((struct pair *)&bytes[i])->value > 100) // alarm: uninitialized
            output = 1;
    return 0;
}
