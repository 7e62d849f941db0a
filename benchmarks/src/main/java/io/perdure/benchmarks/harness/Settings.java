package io.perdure.benchmarks.harness;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the command line chose for every trial.
 *
 * @param keys the usual size of a map
 * @param folder where the files go
 * @param diskFolder where the files of the trials that sync go
 * @param cpp the list benchmark of Zuriel et al., if the user has one
 */
public record Settings(
    Duration warmUp,
    Duration time,
    int keys,
    Path folder,
    Path diskFolder,
    @Nullable Path cpp,
    List<String> jvmArguments,
    List<String> profilers,
    boolean verbose) {

  /** The size of a large map. */
  public int manyKeys() {
    return 10 * keys;
  }

  /** The size of a small map, and of one with long records. */
  public int fewKeys() {
    return keys / 10;
  }

  /** The measured time for the programs that take no fractions. */
  public long wholeSeconds() {
    return Math.ceilDiv(time.toMillis(), 1000);
  }
}
