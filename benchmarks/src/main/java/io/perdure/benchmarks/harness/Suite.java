package io.perdure.benchmarks.harness;

import java.util.List;

/** One comparison. */
public interface Suite {
  /** The name on the command line. */
  String name();

  /** All its cells, not yet run. */
  List<Cell> cells();

  /** A Markdown section on some of those cells, at least one, after their rounds. */
  String report(List<Cell> cells);
}
