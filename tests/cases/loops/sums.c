/* Sums and strides that only the number of iterations bounds. */
#include <stdint.h>
static uint8_t rgb[3 * 40000], gray[40000];

int32_t total(const uint8_t *data, uint16_t length)
{
  int32_t sum = 0;
  for (uint16_t i = 0; i < length; i++) sum += data[i];
  return sum;
}

int32_t total_of_words(const uint16_t *data, uint16_t length)
{
  int32_t sum = 0;
  for (uint16_t i = 0; i < length; i++) sum += data[i]; // alarm: signed-overflow
  return sum;
}

int32_t balance(const int16_t *data, uint16_t length)
{
  int32_t sum = 0;
  while (length--) sum += *data++;
  return sum;
}

int mean(const int8_t *data, uint16_t length)
{
  float sum = 0;
  for (int i = 0; i < length; i++) sum += data[i];
  return (int)sum; // proven
}

void expand(unsigned count)
{
  unsigned out = 0;
  if (count > 40000) return;
  for (unsigned i = 0; i < count; i++) {
    rgb[out++] = gray[i]; // proven
    rgb[out++] = gray[i]; // proven
    rgb[out++] = gray[i]; // proven
  }
}

void expand_by_pointer(unsigned count)
{
  uint8_t *out = rgb;
  if (count > 40000) return;
  for (unsigned i = 0; i < count; i++, out += 3) out[2] = gray[i]; // proven
}

void expand_too_far(unsigned count)
{
  uint8_t *out = rgb;
  if (count > 40000) return;
  for (unsigned i = 0; i < count; i++, out += 3) out[3] = gray[i]; // alarm: out-of-bounds
}
