/* Strings of any length, from the callers of a library. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char name[16];

char *copy(const char *text)
{
  char *result = malloc(strlen(text) + 1);
  if (result) strcpy(result, text);
  return result;
}

char *copy_short(const char *text)
{
  char *result = malloc(strlen(text));
  if (result) strcpy(result, text); // alarm: out-of-bounds
  return result;
}

char *copy_bytes(const char *text)
{
  size_t length = strlen(text);
  char *result = malloc(length + 1);
  if (!result) return NULL;
  memcpy(result, text, length);
  result[length] = 0; // proven
  return result;
}

void tested(const char *text) { char local[8]; if (strlen(text) < 8) strcpy(local, text); }

void tested_badly(const char *text)
{
  char local[8];
  if (strlen(text) <= 8) strcpy(local, text); // alarm: out-of-bounds
}

void changed_since(char *text, char *alias)
{
  char local[8];
  if (strlen(text) >= 8) return;
  alias[0] = 'x';
  strcpy(local, text); // alarm: out-of-bounds
}

void set_name(const char *text) { snprintf(name, sizeof name, "%s", text); }

size_t name_length(void) { return strlen(name); }

int freed(int *number)
{
  free(number);
  return *number; // alarm: invalid-pointer
}
