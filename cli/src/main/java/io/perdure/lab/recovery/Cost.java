package io.perdure.lab.recovery;

import io.perdure.PerdureException;
import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.recovery.Phase;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What it took to recover a scenario's pool.
 *
 * @param phaseMillis in the order of {@link Phase}, from a run that counted nothing; they include
 *     what opening leaves to the background
 * @param firstAnswerMillis from the start of opening until a get and a put have returned
 * @param readMillis the time of one sequential read of the pool
 * @param leakedBytes allocated, yet in no structure, after recovery
 */
public record Cost(
    Scenario scenario,
    MeasuredMedium measuredOn,
    long liveKeys,
    long poolBytes,
    List<Double> phaseMillis,
    double firstAnswerMillis,
    double readMillis,
    Counts counts,
    long leakedBytes) {
  /**
   * What the counting run saw.
   *
   * @param phases in the order of {@link Phase}
   * @param openLinesRead the lines that were read before opening returned
   * @param reclaimedBytes in the chunks of nodes and blocks, not live, and not known to be free
   *     until the sweep
   */
  public record Counts(Work total, List<Work> phases, long openLinesRead, long reclaimedBytes) {}

  public double millis() {
    return phaseMillis.stream().mapToDouble(Double::doubleValue).sum();
  }

  public long linesRead() {
    return counts.total.linesRead();
  }

  /** The fields of CSV and JSON. */
  public Map<String, Object> row() {
    Map<String, Object> row = new LinkedHashMap<>();
    scenario.setup().subject().describe(row);
    row.put("allocator", scenario.setup().allocator());
    row.put("layout", scenario.layout().toString());
    row.put("keys", scenario.keys());
    measuredOn.describe(row);
    row.put("liveKeys", liveKeys);
    row.put("poolBytes", poolBytes);
    putCost(row, millis(), counts.total);
    row.put("reclaimedBytes", counts.reclaimedBytes);
    row.put("leakedBytes", leakedBytes);
    row.put("sequentialReadMillis", readMillis);
    for (Phase phase : Phase.values()) {
      phaseCost(phase)
          .forEach(
              (field, value) ->
                  row.put(
                      phase.toString()
                          + Character.toUpperCase(field.charAt(0))
                          + field.substring(1),
                      value));
    }
    row.put("firstAnswerMillis", firstAnswerMillis);
    row.put("openLinesRead", counts.openLinesRead);
    return row;
  }

  /** A leak is a finding: it is reported, and then fails the command. */
  public void requireNoLeak() {
    if (leakedBytes != 0) {
      throw new PerdureException("recovery leaked " + leakedBytes + " bytes: " + scenario);
    }
  }

  Map<String, Object> phaseCost(Phase phase) {
    int index = List.of(Phase.values()).indexOf(phase);
    Map<String, Object> row = new LinkedHashMap<>();
    putCost(row, phaseMillis.get(index), counts.phases.get(index));
    return row;
  }

  private static void putCost(Map<String, Object> row, double millis, Work work) {
    row.put("millis", millis);
    row.put("linesRead", work.linesRead());
    row.put("linesWritten", work.linesWritten());
    row.put("psyncs", work.psyncs());
  }
}
