#ifdef DRIVER_RATE
int rate(void) { return 5; }
#endif
