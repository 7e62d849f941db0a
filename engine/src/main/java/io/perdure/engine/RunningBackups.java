package io.perdure.engine;

import io.perdure.engine.type.Volatiles;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * The backups of a pool that are under way, to which each commit owes the values that it replaces.
 */
public final class RunningBackups {
  private final AtomicReference<List<PreImages>> running = new AtomicReference<>(List.of());

  private RunningBackups() {}

  public static RunningBackups of(Volatiles volatiles) {
    return volatiles.part(RunningBackups.class, RunningBackups::new);
  }

  public List<PreImages> list() {
    return Objects.requireNonNull(running.get());
  }

  /**
   * Whether no backup has begun since an earlier {@link #list}, or none that is still under way.
   */
  public boolean are(List<PreImages> earlier) {
    return earlier.containsAll(list());
  }

  void add(PreImages backup) {
    running.updateAndGet(list -> Stream.concat(list.stream(), Stream.of(backup)).toList());
  }

  void remove(PreImages backup) {
    running.updateAndGet(list -> list.stream().filter(other -> !other.equals(backup)).toList());
  }
}
