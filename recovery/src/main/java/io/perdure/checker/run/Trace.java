package io.perdure.checker.run;

import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.SimulatedMemory;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Position;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes a run down for a person. It shows every call, but the steps only of those that overlap
 * another or a crash, and of them only the ones that change or persist something.
 */
public final class Trace {

  /**
   * A row. Those of a call's steps share its entry in {@link #plainCalls}; {@code run} names their
   * thread and method.
   */
  private record Row(int call, String text, String run) {
    Row(int call, String text) {
      this(call, text, "");
    }
  }

  /** So many steps in a row of one thread in one method are shown as the first and a count. */
  private static final int LONG_RUN = 6;

  private final List<Row> rows = new ArrayList<>();
  private final BitSet plainCalls = new BitSet();
  private final Map<Integer, String> writes = new HashMap<>();

  /** For each thread, the number of the call that it is in; 0 if none. */
  private final int[] calls = new int[Position.THREADS];

  private int lastCall;
  private int clock;
  private @Nullable Step step;
  private String site = "";

  void step(int now, Step taken) {
    clock = now;
    step = taken;
    if (taken.isDurable()
        || taken.access == Access.REMAP
        || (taken.access.writes() && taken.memory.role == SimulatedMemory.Role.SCRATCH)) {
      site = Sites.current();
    }
    if (taken.isInFile() && taken.access.writes()) {
      writes.put(clock, "%s's %s, %s".formatted(name(taken), describe(taken), site));
    }
    // Of the staging area, only the CAS that adds a record says much.
    boolean logs =
        taken.memory.role == SimulatedMemory.Role.FILE
            || (taken.isInFile() && taken.access == Access.CAS);
    if (taken.access.persists() || logs) {
      detail(describe(taken));
    }
  }

  void wrote(long value) {
    Step taken = Objects.requireNonNull(step);
    if (taken.memory.isPool()) {
      writes.put(clock, "%s's %s, %s".formatted(name(taken), describe(taken), site));
    }
    // Of the volatile memory, only the lists' own cells say much.
    boolean cell =
        taken.memory.role == SimulatedMemory.Role.SCRATCH && site.matches("\\w+List\\..*");
    if (taken.memory.isPool() || (cell && taken.access != Access.STORE)) {
      detail("%s = 0x%x".formatted(describe(taken), value));
    }
  }

  void redundant() {
    if (Objects.requireNonNull(step).thread != Position.MAIN) {
      rows.removeLast();
      detail("drain (redundant)");
    }
  }

  void opened(Contents contents) {
    rows.add(new Row(0, "the pool opens with " + contents));
  }

  void called(Step at, Call call) {
    calls[at.thread] = ++lastCall;
    plainCalls.set(lastCall, Arrays.stream(calls).filter(number -> number != 0).count() == 1);
    rows.add(new Row(0, "%5d  %s  calls %s".formatted(clock, name(at), call)));
  }

  /** Notes what the function of a transaction does. */
  void attempted(Step at, String what) {
    rows.add(new Row(0, "%5d  %s    its function %s".formatted(clock, name(at), what)));
  }

  void returned(Step at, Call call, int result) {
    calls[at.thread] = 0;
    rows.add(new Row(0, "%5d  %s  %s: %s".formatted(clock, name(at), call, call.describe(result))));
  }

  void paused(Step at) {
    if (calls[at.thread] != 0 || (at.thread > Position.MAIN && at.access != Access.CALL)) {
      plainCalls.clear(calls[at.thread]);
      rows.add(
          new Row(
              0,
              "       %s  pauses before its %s, %s"
                  .formatted(name(at), describe(at), Sites.current())));
    }
  }

  void crashed(Crash crash, Cache cache, boolean last) {
    for (int call : calls) {
      plainCalls.clear(call);
    }
    Arrays.fill(calls, 0);
    if (last && crash.equals(Crash.HARMLESS)) {
      return;
    }
    boolean opening =
        Position.thread(crash.position()) == Position.MAIN && crash.position() != Position.LAST;
    String when = " after step " + clock + (opening ? ", while the pool is being opened" : "");
    rows.add(new Row(0, crash.kind().words + when));
    int whole = 0;
    for (Cache.State[] states : crash.powerLost() ? cache.unsure() : List.<Cache.State[]>of()) {
      int lost = Math.min(states.length - 1, crash.losses().getOrDefault(states[0].line, 0));
      if (lost == 0) {
        whole++;
      } else {
        int first = states[lost - 1].step;
        rows.add(
            new Row(
                0,
                "       line %d keeps what it held before step %d (%s)"
                    .formatted(states[0].line, first, writes.get(first))));
      }
    }
    if (whole > 0) {
      rows.add(new Row(0, "       every other line keeps all its writes, flushed or not"));
    }
  }

  @Override
  public String toString() {
    List<Row> shown = rows.stream().filter(row -> !plainCalls.get(row.call)).toList();
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < shown.size(); ) {
      Row row = shown.get(at);
      int end = at + 1;
      while (end < shown.size() && !row.run.isEmpty() && shown.get(end).run.equals(row.run)) {
        end++;
      }
      text.append("  ").append(row.text).append('\n');
      if (end - at >= LONG_RUN) {
        text.append(" ".repeat(15))
            .append("and ")
            .append(end - at - 1)
            .append(" more steps there\n");
        at = end;
      } else {
        at++;
      }
    }
    return text.toString();
  }

  private void detail(String what) {
    Step at = Objects.requireNonNull(step);
    String text = "%5d  %s    %-44s %s".formatted(clock, name(at), what, site);
    // Creating and opening take hundreds of steps. The crash names those that matter.
    if (at.thread != Position.MAIN) {
      rows.add(new Row(calls[at.thread], text, at.thread + site.replaceFirst(":.*", "")));
    }
  }

  private static String name(Step at) {
    return Position.name(at.thread);
  }

  private static String describe(Step at) {
    long line = at.offset / Memory.LINE;
    if (at.access == Access.FLUSH) {
      return "flush of line " + line;
    }
    if (at.access != Access.LOAD && !at.access.writes()) {
      return at.access.toString();
    }
    if (at.isInFile()) {
      return at.memory.role == SimulatedMemory.Role.FILE
          ? "write to the file from line " + line
          : "%s of staging word %d".formatted(at.access, at.offset / Long.BYTES);
    }
    return at.memory.isPool()
        ? "%s of line %d word %d".formatted(at.access, line, at.offset % Memory.LINE / Long.BYTES)
        : "%s of volatile word %d".formatted(at.access, at.offset / Long.BYTES);
  }
}
