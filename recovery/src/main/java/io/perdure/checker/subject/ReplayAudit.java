package io.perdure.checker.subject;

import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.log.Replay;
import io.perdure.spi.Memory;
import java.util.Arrays;

/** Holds what an inspection sees of a pool with a log against what opening makes of it. */
public final class ReplayAudit {
  /** The word of the header that says whether there is a log. */
  private static final int FEATURES = 184;

  private ReplayAudit() {}

  /** Replays the log of a crash image, and tells whether it had one. */
  public static boolean run(SimulatedMedium medium) {
    if (!medium.setup().isLogged() || !Header.read(medium).hasLog()) {
      return false;
    }
    long[] words = medium.pool().words;
    long[] before = words.clone();
    Memory view = Replay.view(medium, Findings.STRICT).pool();
    long[] seen = new long[(int) view.size() / Long.BYTES];
    Arrays.setAll(seen, word -> view.load((long) word * Long.BYTES));
    if (!Arrays.equals(before, words)) {
      throw new Violation(Oracle.REPLAY, "looking at a pool through its log changes the file");
    }
    Replay.run(medium);
    Header header = Header.read(medium);
    long anchor = header.geometry().logAnchor();
    // Removing the log changes the first line, the features and the anchor.
    for (int at = Memory.LINE; at < header.size(); at += Long.BYTES) {
      boolean mayChange = at == FEATURES || (at & -Memory.LINE) == anchor;
      if (seen[at / Long.BYTES] != words[at / Long.BYTES] && !mayChange) {
        throw new Violation(
            Oracle.REPLAY, "inspection and replay disagree on line " + at / Memory.LINE);
      }
    }
    return true;
  }
}
