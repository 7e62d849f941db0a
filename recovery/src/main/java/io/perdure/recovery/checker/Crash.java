package io.perdure.recovery.checker;

import java.util.Map;

/**
 * How an era ends.
 *
 * @param position the step before which it ends
 * @param powerLost if not, only the process dies, and its lines stay in the caches
 * @param losses for each line, how many of its last writes never reach the medium
 */
record Crash(int position, boolean powerLost, Map<Integer, Integer> losses) {
  /** The power goes after the last call, and takes nothing with it. */
  static final Crash HARMLESS = new Crash(Position.LAST, true, Map.of());

  Crash at(int newPosition) {
    return new Crash(newPosition, powerLost, losses);
  }
}
