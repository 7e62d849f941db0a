package io.perdure.recovery.checker;

import io.perdure.runtime.format.Sealed;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Checks linearizability as the calls happen, by keeping every <em>configuration</em> that some
 * linearization could be in: the contents, and for each running call whether it has taken effect
 * and with what result. A crash may leave the contents of any configuration and no others, which is
 * durable linearizability.
 */
final class History {
  /** Each thread has a lane for each part of its call, and each lane a byte of the results. */
  private static final int PARTS = 2;

  private final @Nullable Call[] running = new Call[Position.WORKERS * PARTS];
  private long[] contents;

  /** In each lane: 0 if the call is still to take effect, else one more than its result. */
  private long[] results;

  private int count;

  /** Starts with nothing running, from any of these contents. */
  History(long... possible) {
    this.contents = Arrays.copyOf(possible, possible.length + 16);
    this.results = new long[contents.length];
    this.count = possible.length;
  }

  void begin(int thread, Call call) {
    int first = thread * PARTS;
    for (Call part : call.parts()) {
      running[first++] = part;
    }
    for (int i = 0; i < count; i++) {
      for (int lane = 0; lane < running.length; lane++) {
        Call next = running[lane];
        if (next != null && Contents.value(results[i], lane) == 0) {
          add(
              next.apply(contents[i]),
              Contents.with(results[i], lane, next.result(contents[i]) + 1));
        }
      }
    }
  }

  /** Tells whether any linearization gives this result. */
  boolean end(int thread, int result) {
    for (int lane = thread * PARTS; lane < (thread + 1) * PARTS; lane++) {
      if (running[lane] != null) {
        running[lane] = null;
        int before = count;
        count = 0;
        for (int i = 0; i < before; i++) {
          if (agrees(Contents.value(results[i], lane), result)) {
            add(contents[i], Contents.with(results[i], lane, 0));
          }
        }
      }
    }
    return count > 0;
  }

  boolean allows(long found) {
    for (int i = 0; i < count; i++) {
      if (contents[i] == found) {
        return true;
      }
    }
    return false;
  }

  long[] possible() {
    return Arrays.stream(contents, 0, count).distinct().toArray();
  }

  /** Contents with every bit set for the keys that running calls may change. */
  long contendedKeys() {
    long mask = 0;
    for (Call call : running) {
      if (call != null && call.verb().updates()) {
        mask = Contents.with(mask, call.key(), 0xff);
      }
    }
    return mask;
  }

  /**
   * Whether some linearization passes through {@code kept} and then, by calls that are running,
   * comes to what was {@code seen} of the contended keys.
   */
  boolean leadsTo(long kept, long seen) {
    long mask = contendedKeys();
    for (int i = 0; i < count; i++) {
      if (contents[i] == kept && reaches(kept, results[i], seen, mask)) {
        return true;
      }
    }
    return false;
  }

  long hash() {
    long hash = 0;
    for (int i = 0; i < count; i++) {
      hash += Sealed.mix(Sealed.fold(contents[i], results[i]));
    }
    return hash;
  }

  private boolean reaches(long from, long taken, long seen, long mask) {
    boolean reached = (from & mask) == seen;
    for (int lane = 0; lane < running.length && !reached; lane++) {
      Call call = running[lane];
      reached =
          call != null
              && Contents.value(taken, lane) == 0
              && reaches(call.apply(from), Contents.with(taken, lane, 1), seen, mask);
    }
    return reached;
  }

  private static boolean agrees(int lane, int result) {
    return switch (result) {
      case Call.REFUSED -> lane == 0;
      case Call.DONE -> lane != 0;
      case Call.PARTLY_DONE -> true;
      default -> lane == result + 1;
    };
  }

  private void add(long newContents, long newResults) {
    for (int i = 0; i < count; i++) {
      if (contents[i] == newContents && results[i] == newResults) {
        return;
      }
    }
    if (count == contents.length) {
      contents = Arrays.copyOf(contents, 2 * count);
      results = Arrays.copyOf(results, 2 * count);
    }
    contents[count] = newContents;
    results[count] = newResults;
    count++;
  }
}
