/* Stands in for libpmem and the helper, with calls that last long enough to be seen running. */
#include <unistd.h>

/* Three words: that a call has begun, that it has ended, and how many milliseconds it has left. */
static volatile long *words;

static void linger(void) {
  words[0] = 1;
  while (__atomic_fetch_sub(&words[2], 1, __ATOMIC_SEQ_CST) > 0) usleep(1000);
  words[1] = 1;
}

void pmem_flush(long address, long length) {
  words = (long *)address;
  linger();
}

void pmem_drain(void) { linger(); }

void pmem_persist(long address, long length) { linger(); }

int perdure_dwcas(long address, long expected_low, long expected_high, long low, long high) {
  linger();
  return 1;
}

int perdure_msync(long address, long length) {
  linger();
  return 0;
}
