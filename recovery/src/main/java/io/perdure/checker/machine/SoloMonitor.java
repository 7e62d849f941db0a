package io.perdure.checker.machine;

import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Watches code that runs alone, with no crash to come: it only has to end. */
final class SoloMonitor implements Monitor {
  private static final int MOST_STEPS = 1_000_000;

  private record Write(SimulatedMemory memory, int word, long before) {}

  private final @Nullable List<Write> journal;
  private int steps;

  SoloMonitor(boolean undoable) {
    this.journal = undoable ? new ArrayList<>() : null;
  }

  @Override
  public void step(SimulatedMemory memory, Access access, long offset) {
    if (access == Access.PAUSE && journal != null) {
      throw new SimulatedMedium.ObserverWaits();
    }
    if (++steps > MOST_STEPS) {
      throw new Violation(Oracle.PROGRESS, "an operation that runs alone does not end");
    }
  }

  @Override
  public void wrote(SimulatedMemory memory, int word, long before, long nextBefore, boolean both) {
    if (journal != null) {
      journal.add(new Write(memory, word, before));
      if (both) {
        journal.add(new Write(memory, word + 1, nextBefore));
      }
    }
  }

  @Override
  public int thread() {
    return Position.OBSERVER;
  }

  void undo() {
    for (Write write : Objects.requireNonNull(journal).reversed()) {
      write.memory.words[write.word] = write.before;
    }
  }
}
