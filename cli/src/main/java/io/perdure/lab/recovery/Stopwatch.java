package io.perdure.lab.recovery;

import io.perdure.recovery.Phase;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds up the time of each phase, which may begin more than once. */
final class Stopwatch {
  private final Map<Phase, Long> nanos = new EnumMap<>(Phase.class);
  private @Nullable Phase running;
  private long since;

  void begin(Phase phase) {
    stop();
    running = phase;
    since = System.nanoTime();
  }

  void stop() {
    if (running != null) {
      long elapsed = System.nanoTime() - since;
      nanos.put(running, nanos.getOrDefault(running, 0L) + elapsed);
      running = null;
    }
  }

  /** In the order of {@link Phase}. */
  List<Double> millis() {
    return Stream.of(Phase.values()).map(phase -> nanos.getOrDefault(phase, 0L) / 1e6).toList();
  }
}
