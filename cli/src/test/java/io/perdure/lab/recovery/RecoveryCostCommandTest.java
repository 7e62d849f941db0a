package io.perdure.lab.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lab.Outcome;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryCostCommandTest {
  @Test
  void inASparsePoolPdReadsItsKeysAndTheOthersThePool() {
    var rows =
        Outcome.of(
                "recovery-cost --algorithm PD,LF,SOFT --layout sparse --keys 51200 --format json")
            .rows();

    assertThat(rows).map(row -> row.get("algorithm")).containsExactly("PD", "LF", "SOFT");
    for (Map<String, Object> row : rows) {
      // Each of the two writers may have just removed its key.
      assertThat(number(row, "liveKeys")).isBetween(48.0, 50.0);
      assertThat(row).containsEntry("leakedBytes", 0.0).containsEntry("allocator", "trace");
      assertThat(number(row, "millis")).isPositive();
      assertThat(number(row, "firstAnswerMillis")).isPositive();
      assertThat(row.get("openLinesRead")).isEqualTo(row.get("linesRead"));
      assertThat(number(row, "sequentialReadMillis")).isPositive();
      assertThat(number(row, "linesWritten")).isPositive();
      assertThat(number(row, "psyncs"))
          .isPositive()
          .isEqualTo(
              Stream.of("metadata", "survey", "sweep", "rebuild")
                  .mapToDouble(phase -> number(row, phase + "Psyncs"))
                  .sum());
    }
    Map<String, Object> pd = rows.getFirst();
    assertThat(number(pd, "surveyLinesRead")).isBetween(48.0, 60.0);
    for (Map<String, Object> scan : rows.subList(1, 3)) {
      assertThat(number(scan, "linesRead"))
          .isBetween(0.85 * number(scan, "poolBytes") / 64, number(scan, "poolBytes") / 64)
          .isGreaterThan(20 * number(pd, "linesRead"));
    }
  }

  @Test
  void aMapOpensBeforeItsLeavesAreReadAndTheTotalStillHasThem() {
    Map<String, Object> row =
        Outcome.of("recovery-cost --structure hash --keys 50000 --format json").rows().getFirst();

    assertThat(number(row, "liveKeys")).isBetween(49_998.0, 50_000.0);
    assertThat(row).containsEntry("leakedBytes", 0.0);
    // A line has at most four slots.
    assertThat(number(row, "surveyLinesRead")).isBetween(50_000 / 4.0, number(row, "linesRead"));
    assertThat(number(row, "openLinesRead")).isBetween(1.0, number(row, "linesRead") / 10);
    assertThat(number(row, "firstAnswerMillis")).isPositive();
    assertThat(number(row, "reclaimedBytes"))
        .isBetween(1.0, number(row, "poolBytes") - 16 * 49_998);
  }

  @Test
  void printsATableWithThePhasesAndLeavesNothingBehind(@TempDir Path folder) {
    String table =
        Outcome.of(
                "recovery-cost --structure hash --allocator bitmap --keys 1 --durability process"
                    + " --pool",
                folder)
            .succeeded()
            .out();

    assertThat(table)
        .contains("lines read", "first answer ms", "Measured on")
        .containsPattern("hash +bitmap +dense +1 +survey");
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync", "buffered"})
  void measuresAPoolThatWasKilledWithALog(String mode, @TempDir Path folder) {
    String options = "recovery-cost --algorithm LF --keys 50 --format json --durability " + mode;
    Map<String, Object> row = Outcome.of(options + " --pool", folder).succeeded().rows().getFirst();

    assertThat(row).containsEntry("durability", mode).containsEntry("leakedBytes", 0.0);
    assertThat(number(row, "liveKeys")).isBetween(48.0, 50.0);
    assertThat(number(row, "metadataLinesWritten")).as("lines that replay wrote").isGreaterThan(10);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --keys 0           | --keys must be from 1 to 1000000000
          --layout thin      | --layout
          --algorithm Harris | is not one of [PD
          """)
  void refusesBadOptionsBeforeMeasuring(String options, String cause) {
    Outcome.of("recovery-cost " + options).failed(2, cause);
  }

  private static double number(Map<String, Object> row, String field) {
    return (Double) row.get(field);
  }
}
