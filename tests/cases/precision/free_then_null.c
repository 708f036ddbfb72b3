/* A slot is cleared when its block is freed, so nothing dangles. */
#include <stdlib.h>

struct port { int head; };
static struct port *ports[3], *stale[3], *shared[3];

void port_open(unsigned n) { if (n < 3 && !ports[n]) ports[n] = calloc(1, sizeof(struct port)); }
void port_close(unsigned n) { if (n < 3 && ports[n]) { free(ports[n]); ports[n] = 0; } } // proven
int port_head(unsigned n) { struct port *p = n < 3 ? ports[n] : 0; return p ? p->head : -1; } // proven

static void destroy(struct port *p) { free(p); } // proven

void port_close_all(void)
{
    for (int i = 0; i < 3; i++) {
        struct port *p = ports[i];
        ports[i] = NULL;
        destroy(p);
    }
}

/* The wrong slot is cleared. */
void stale_open(unsigned n) { stale[n % 3] = calloc(1, sizeof(struct port)); }
void stale_close(unsigned n) { free(stale[n % 3]); stale[(n + 1) % 3] = 0; } // alarm: invalid-pointer

/* Two slots hold one block. */
void shared_open(unsigned n) { shared[n % 3] = calloc(1, sizeof(struct port)); }
void shared_copy(unsigned n) { shared[n % 3] = shared[0]; }
void shared_close(unsigned n) { free(shared[n % 3]); shared[n % 3] = 0; } // alarm: invalid-pointer

static struct session { int used; char *buffer; } sessions[16];

void session_open(unsigned n)
{
    struct session *s = &sessions[n % 16];
    if (!s->used && (s->buffer = malloc(8)) != NULL)
        s->used = 1;
}

void session_close(unsigned n)
{
    struct session *s = &sessions[n % 16];
    if (s->used) {
        free(s->buffer); // proven
        s->used = 0;
    }
}

void session_mark(unsigned n)
{
    if (sessions[n % 16].used)
        sessions[n % 16].buffer[7] = 1; // proven
}
