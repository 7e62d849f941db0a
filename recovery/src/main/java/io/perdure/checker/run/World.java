package io.perdure.checker.run;

import io.perdure.Durability;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.LineHistory;
import io.perdure.checker.machine.SimulatedDisk;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Setup;
import io.perdure.checker.subject.Subject;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one era hands on to the next.
 *
 * @param cache the pool's lines, which nobody may change
 * @param size the length of the pool's file
 * @param bootId rises with some crashes
 * @param created whether the creation of the pool has returned
 * @param possible the contents that recovery may find
 * @param older in {@code buffered} mode, what it may find if the power fails first
 * @param lines what the replay of its log may give, if it has one and only the process died
 * @param steps the number of steps so far
 * @param disturbed whether a crash, or calls that overlapped, may have left work for a later call
 */
public record World(
    Setup setup,
    Cache cache,
    long size,
    long bootId,
    boolean created,
    List<Contents> possible,
    List<Contents> older,
    @Nullable LineHistory lines,
    int steps,
    boolean disturbed) {
  /** The world before there is a pool, on a medium that starts with these words. */
  static World first(Subject subject, Setup setup, long[] words) {
    long size = subject.size(setup);
    int capacity = subject.capacity(setup);
    Cache cache =
        new Cache(
            setup.isLogged()
                ? SimulatedDisk.file(words, size, capacity, setup.log())
                : Arrays.copyOf(words, capacity / Long.BYTES));
    List<Contents> empty = List.of(Contents.EMPTY);
    List<Contents> older = setup.mode() == Durability.BUFFERED ? empty : List.of();
    return new World(setup, cache, size, 1, false, empty, older, null, 0, false);
  }

  SimulatedMedium boot() {
    return new SimulatedMedium(cache.image(Map.of()), size, setup, bootId);
  }
}
