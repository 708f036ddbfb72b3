/* What a library leaves its caller with must still exist. */
struct view { const char *text; };
struct job { char *scratch; };
char *last;
void work(struct job *);
static char *same(char *p) { return p; }
char *skip(char *p) { return p + 1; }

void through_result(char **out) { char text[4] = "x"; *out = text; } // alarm: invalid-pointer
void in_variable(void) { char text[4] = "x"; last = text; } // alarm: invalid-pointer
char *by_helper(void) { char text[4] = "x"; return same(text); } // alarm: invalid-pointer
struct view in_struct(void) { char text[4] = "x"; struct view v = {text}; return v; } // alarm: invalid-pointer
void left(struct job *job) { char text[4]; job->scratch = text; work(job); } // alarm: invalid-pointer
void lent(struct job *job) { char text[4]; job->scratch = text; work(job); job->scratch = 0; }
int inside(void) { char text[4] = "x"; return *skip(text); }
struct view no_struct(int n) { if (n) return (struct view){""}; } // alarm: uninitialized
int every_case(unsigned n) { switch (n & 1) { case 0: return 1; case 1: return 2; } }
