package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Suite;
import java.util.List;

/** The suites, in the order of the report. */
public final class Suites {
  /** The threads of a load on a map, unless its cells vary them. */
  static final int THREADS = 2;

  private Suites() {}

  public static List<Suite> all(Settings settings) {
    return List.of(
        new CppSuite(settings),
        new StepsSuite(settings),
        MapSuite.hash(settings),
        new SpaceSuite(settings),
        MapSuite.ordered(settings),
        new SortedSuite(settings),
        YcsbSuite.inMemory(settings),
        YcsbSuite.onDisk(settings),
        new KillSuite(settings),
        MapSuite.sync(settings),
        new DiskSuite(settings),
        new TransactionSuite(settings),
        new HeapSuite(settings),
        new LatencySuite(settings));
  }
}
