package io.perdure.lab.bench;

import io.perdure.runtime.Padding;

/** One thread's stream of operations. It allocates nothing and shares nothing. */
final class Worker extends Padding {
  private static final int BATCH = 64;

  private final MeasuredSet set;
  private final long keyRange;

  // A 32-bit draw below the first bound is a search, and one below the second an insert.
  private final long searchBound;
  private final long insertBound;

  private long random;
  private long operations;
  private long updates;
  private long inserts;
  private long removes;
  private long checksum;

  /** Gives the searches' answers a use, so that the compiler drops no work and adds no branch. */
  @SuppressWarnings("UnusedVariable")
  private boolean found;

  Worker(MeasuredSet set, int keyRange, int searchPercent, long seed) {
    this.set = set;
    this.keyRange = keyRange;
    this.searchBound = ((long) searchPercent << 32) / 100;
    this.insertBound = (searchBound + (1L << 32)) / 2;
    this.random = seed;
  }

  /** Does a few operations. It is a method of its own so that it is compiled whole. */
  void batch() {
    for (int i = 0; i < BATCH; i++) {
      // A Weyl sequence under one folded multiplication: an add and a multiply for each draw.
      random += 0x9e3779b97f4a7c15L;
      long state = random;
      long other = state ^ 0xd1b54a32d192ed03L;
      long draw = Math.unsignedMultiplyHigh(state, other) ^ (state * other);
      long key = ((draw >>> 32) * keyRange) >>> 32;
      long kind = draw & 0xffff_ffffL;
      if (kind < searchBound) {
        found = set.contains(key);
      } else {
        update(key, kind < insertBound);
      }
    }
    operations += BATCH;
  }

  Tally tally() {
    return new Tally(operations - updates, updates, inserts, removes, checksum);
  }

  private void update(long key, boolean insert) {
    updates++;
    if (insert) {
      if (set.insert(key)) {
        inserts++;
        checksum += Tally.mark(key);
      }
    } else if (set.remove(key)) {
      removes++;
      checksum -= Tally.mark(key);
    }
  }
}
