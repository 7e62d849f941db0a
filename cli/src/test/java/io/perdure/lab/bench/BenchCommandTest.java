package io.perdure.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lab.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchCommandTest {
  private static final String QUICK = "bench --seconds 0.01 --warmup 0 --key-range 20 ";

  @TempDir Path folder;

  @Test
  void givesARowForEachCombination() {
    var rows =
        Outcome.of(
                QUICK
                    + "--structure list,ordered --algorithm pd,LF --search PA,PF --threads 1"
                    + " --count-redundant --format json")
            .rows();

    assertThat(rows)
        .map(row -> row.get("algorithm") + " " + row.get("search"))
        .containsExactly("PD PA", "PD PF", "LF PL", "ordered -");
    assertThat(rows.getFirst())
        .containsEntry("threads", 1.0)
        .containsEntry("keyRange", 20.0)
        .containsEntry("searchPercent", 50.0)
        .containsEntry("durability", "emulated")
        .containsEntry("psyncsPerInsert", 1.0)
        .containsEntry("psyncsPerRemove", 1.0)
        .containsEntry("duplicatePercent", 0.0)
        .containsKeys(
            "opsPerSecond",
            "psyncsPerSearch",
            "psyncsPerUpdate",
            "allocatorPsyncsPerUpdate",
            "redundantPsyncsPerUpdate");
  }

  @Test
  void leavesTheUsersFileAloneAndNothingBehind() throws IOException {
    Path file = Files.writeString(folder.resolve("mine.pool"), "precious");

    String table =
        Outcome.of(QUICK + "--structure hash --durability process --pool", file).succeeded().out();

    assertThat(table).contains("operations/s", "Measured on", "DRAM", "process mode");
    assertThat(file).hasContent("precious");
    assertThat(folder.toFile().list()).containsExactly("mine.pool");
  }

  @Test
  void passesOnTheFailureOfTheMeasuringJvm() {
    Outcome.of(QUICK + "--durability pmem --pool", folder).failed(1, "pmem does not work on");

    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void refusesAPlaceThatCannotHoldAPool() {
    Outcome.of("bench --pool", folder.resolve("no/such.pool")).failed(1, "not a writable folder");
    Outcome.of("bench --pool /dev/null").failed(1, "not a folder, a file or a devdax device");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --threads 1,0                   | --threads must be from 1 to 1024
          --threads ,                     | --threads
          --key-range 0                   | --key-range must be
          --search-percent 101            | --search-percent must be
          --seconds 0                     | --seconds must be
          --seconds NaN                   | --seconds must be
          --warmup -1                     | --warmup must be
          --algorithm PD,XY               | is not one of [PD, PD-S
          --allocator malloc              | is not one of [active
          --search fast                   | is not one of [PA
          --structure hash --algorithm PD | --algorithm chooses among lists
          """)
  void refusesBadOptionsBeforeMeasuring(String options, String cause) {
    Outcome.of("bench " + options).failed(2, cause);
  }
}
