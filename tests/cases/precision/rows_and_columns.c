/* Blocks whose size is a product of two variables. */
#include <stdint.h>
#include <stdlib.h>

void fill(uint16_t rows, uint16_t columns)
{
    int *m = malloc((size_t)rows * columns * sizeof *m);
    if (!m)
        return;
    for (unsigned r = 0; r < rows; r++)
        for (unsigned c = 0; c < columns; c++)
            m[r * columns + c] = 0; // proven
    free(m);
}

void fill_with_the_wrong_stride(uint16_t rows, uint16_t columns)
{
    int *m = malloc((size_t)rows * columns * sizeof *m);
    if (!m)
        return;
    for (unsigned r = 0; r < rows; r++)
        for (unsigned c = 0; c < columns; c++)
            m[r * rows + c] = 0; // alarm: out-of-bounds
    free(m);
}

static uint8_t frame[4096];

void plot_upside_down(uint16_t width, uint16_t height, unsigned x, unsigned y)
{
    if ((uint32_t)width * height > sizeof frame || x >= width || y >= height)
        return;
    uint8_t *line = frame + (height - 1 - y) * width;
    line[x] = 1; // proven
}

void records(uint16_t length, uint8_t size)
{
    if (length > sizeof frame || size == 0)
        return;
    unsigned count = length / size;
    for (unsigned i = 0; i < count; i++)
        frame[i * size + size - 1] = 0; // proven
}

void rest_of_a_division(int position, int width)
{
    if (position < 0 || width <= 0 || width > 4096)
        return;
    int row = position / width;
    frame[position - row * width] = 0;     // proven
    frame[position - row * width + 1] = 0; // alarm: out-of-bounds
}
