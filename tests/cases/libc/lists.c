/* Any number of blocks from one place. */
#include <stdlib.h>
volatile unsigned char input;
volatile int out;
struct node { struct node *next; int weight; };

static struct node *build(int least)
{
  struct node *head = NULL;
  while (input) {
    struct node *node = malloc(sizeof *node);
    if (!node) break;
    node->weight = input + least;
    node->next = head;
    head = node;
  }
  return head;
}

int main(void)
{
  for (struct node *node = build(1); node; node = node->next) out = 10 / node->weight; // proven
  struct node *list = build(0);
  for (struct node *node = list; node; node = node->next) // proven
    out = 10 / node->weight; // alarm: division-by-zero
  list = build(1);
  if (list && list->next && list->next->next) { // proven
    struct node *third = list->next->next;
    free(third);
    out = third->weight; // alarm: invalid-pointer
  }
  return 0;
}
