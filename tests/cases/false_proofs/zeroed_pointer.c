/* A write through a caller's pointer does not make a null pointer valid. */
#include <string.h>
struct queue { int *slots; int count; } queue;
int *current;

int member(int *out) { memset(&queue, 0, sizeof queue); *out = 1; return *queue.slots; } // alarm: null-dereference
int scalar(int *out) { memset(&current, 0, sizeof current); *out = 1; return *current; } // alarm: null-dereference
int set_by_caller(int *out) { *out = 1; return *queue.slots ^ *current; }
