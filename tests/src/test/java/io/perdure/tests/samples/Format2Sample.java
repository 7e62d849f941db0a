package io.perdure.tests.samples;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A stored pool of format 2. It holds the {@link Format2Contents}. */
record Format2Sample(String allocator, State state) {
  /** How a pool was left. All but the first were left in use. */
  enum State {
    CLEAN,
    /** It has no log, and no operation was running. */
    CRASHED,
    /** The last updates are only in the ring of its log. */
    SYNC_LOG,
    /** The last updates of the maps are only in the ring, and those of the lists only staged. */
    BUFFERED_LOG,
    /** The last updates of the maps of blocks are a transaction that has marked all its slots. */
    UNDECIDED,
    /** That transaction has committed, and has taken off only some of its marks. */
    DECIDED;

    boolean hasLog() {
      return this == SYNC_LOG || this == BUFFERED_LOG;
    }
  }

  static List<Format2Sample> all() {
    return Stream.of("trace", "bitmap", "active")
        .flatMap(
            allocator ->
                Stream.of(State.values()).map(state -> new Format2Sample(allocator, state)))
        .toList();
  }

  @Override
  public String toString() {
    return allocator + "-" + state.name().toLowerCase(Locale.ROOT).replace('_', '-') + ".pool.gz";
  }
}
