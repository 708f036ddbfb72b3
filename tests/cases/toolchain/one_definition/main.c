/* Each build takes `rate` from one of the two files. With both, it would not link. */
int rate(void);
#ifdef OWN_RATE
int rate(void) { return 0; }
#endif
int main(void) { return 100 / rate(); } // alarm: division-by-zero
