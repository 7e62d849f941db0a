package io.perdure.checker.search;

import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.SimulatedMemory;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Position;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Execution;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.ReplayStrategy;
import io.perdure.checker.run.Run;
import io.perdure.checker.run.Step;
import io.perdure.checker.run.Strategy;
import io.perdure.spi.Memory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs a two-thread program under every schedule with at most {@link #PREEMPTIONS} preemptions,
 * those with the fewest first. Two reductions make that affordable:
 *
 * <ul>
 *   <li>A thread is preempted only before a call, a drain, or a step that conflicts with one of the
 *       other thread's; the remaining steps commute with all that the other does. Conflicts are
 *       learnt by running, and the search starts over whenever it learns one.
 *   <li>A schedule is not varied beyond a state that an earlier one has reached with as many
 *       preemptions to spare.
 * </ul>
 */
final class ExhaustiveSearch implements Strategy {
  static final int PREEMPTIONS = 3;

  private record Schedule(Map<Integer, Integer> switches, int spare) {
    Schedule with(int position, int thread, int cost) {
      Map<Integer, Integer> more = new HashMap<>(switches);
      more.put(position, thread);
      return new Schedule(more, spare - cost);
    }
  }

  private final Run prelude;
  private final List<List<Call>> program;

  /**
   * For each memory and word: bits 0 and 1 if thread 0 reads and writes it, 2 and 3 for thread 1.
   */
  private final List<byte[]> touches = new ArrayList<>();

  private final Deque<Schedule> queue = new ArrayDeque<>();
  private final Map<Long, Integer> spareAt = new HashMap<>();
  private boolean learnt = true;

  private Schedule schedule = new Schedule(Map.of(), 0);

  /** How many of the schedule's switches are to come. Until then it repeats an earlier one. */
  private int ahead;

  private boolean seenBefore;

  ExhaustiveSearch(Run prelude, List<List<Call>> program) {
    this.prelude = prelude;
    this.program = program;
  }

  boolean isExhausted() {
    return !learnt && queue.isEmpty();
  }

  /** Runs the next schedule. */
  @Nullable Failure advance() {
    if (learnt) {
      learnt = false;
      spareAt.clear();
      queue.clear();
      queue.add(new Schedule(Map.of(), PREEMPTIONS));
      queue.add(queue.getFirst().with(Position.of(Position.MAIN, Position.END, 0), 1, 0));
    }
    schedule = queue.remove();
    ahead = schedule.switches.size();
    seenBefore = false;
    return prelude.then(program, this).failure();
  }

  @Override
  public int choose(Execution execution, Step step, int ready) {
    if (ahead > 0) {
      ahead -= schedule.switches.containsKey(step.position()) ? 1 : 0;
      return ReplayStrategy.follow(schedule.switches, step, ready);
    }
    if (ready == 0b11 && step.thread != Position.MAIN && !seenBefore && mayPreempt(step)) {
      long state = execution.fingerprint();
      int other = 1 - step.thread;
      seenBefore = !visit(state + step.thread, schedule.spare);
      if (schedule.spare > 0 && visit(state + other, schedule.spare - 1)) {
        queue.add(schedule.with(step.position(), other, 1));
      }
    }
    return Strategy.usual(step.thread, ready);
  }

  @Override
  public int images() {
    return ahead > 0 || seenBefore ? 0 : prelude.context().manyImages();
  }

  /** It never crashes early. But it sees every step here, also of a thread that is left alone. */
  @Override
  public @Nullable Crash crash(Execution execution, Step step) {
    if (step.thread != Position.MAIN && ahead == 0) {
      for (int word = firstWord(step); word < endWord(step); word++) {
        byte[] bits = touches(step.memory);
        int before = bits[word];
        bits[word] |= (byte) ((step.access.writes() ? 2 : 1) << (2 * step.thread));
        learnt |= conflicts(bits[word]) && bits[word] != before;
      }
    }
    return null;
  }

  private boolean visit(long state, int spare) {
    if (spareAt.getOrDefault(state, -1) >= spare) {
      return false;
    }
    spareAt.put(state, spare);
    return true;
  }

  private boolean mayPreempt(Step step) {
    int against = (step.access.writes() ? 3 : 2) << (2 * (1 - step.thread));
    for (int word = firstWord(step); word < endWord(step); word++) {
      if ((touches(step.memory)[word] & against) != 0) {
        return true;
      }
    }
    return step.access == Access.CALL || step.access == Access.DRAIN || step.access == Access.SYNC;
  }

  private static boolean conflicts(int bits) {
    return (bits & 0b0011) != 0 && (bits & 0b1100) != 0 && (bits & 0b1010) != 0;
  }

  private static int firstWord(Step step) {
    return (int) (step.offset / Long.BYTES);
  }

  /** A flush reads its whole line. */
  private static int endWord(Step step) {
    return firstWord(step)
        + switch (step.access) {
          case LOAD, STORE, CAS -> 1;
          case DWCAS -> 2;
          case FLUSH -> Memory.LINE / Long.BYTES;
          default -> 0;
        };
  }

  private byte[] touches(SimulatedMemory memory) {
    while (touches.size() <= memory.number) {
      touches.add(new byte[0]);
    }
    if (touches.get(memory.number).length < memory.words.length) {
      touches.set(memory.number, Arrays.copyOf(touches.get(memory.number), memory.words.length));
    }
    return touches.get(memory.number);
  }
}
