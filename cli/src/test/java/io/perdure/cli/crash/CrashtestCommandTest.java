package io.perdure.cli.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.subject.PoolSubject;
import io.perdure.lab.Outcome;
import io.perdure.recovery.StructureTypes;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CrashtestCommandTest {
  @Test
  void hasARowForEachListAndMapOnEachAllocator() {
    List<Map<String, Object>> rows = Outcome.of("crashtest --seconds 1 --format json").rows();

    int configurations =
        StructureTypes.all().stream().mapToInt(type -> PoolSubject.searches(type).size()).sum();
    assertThat(rows).hasSize((configurations + PoolSubject.TRANSACTING.size()) * 3);
    assertThat(rows)
        .allSatisfy(
            row -> {
              assertThat(row)
                  .containsKeys("algorithm", "search", "crashImages")
                  .containsEntry("violations", 0.0);
              assertThat((Double) row.get("schedules")).isPositive();
            });
  }

  @Test
  void searchesMultiplyOnlyTheListsThatHaveThem() {
    String line =
        "crashtest --algorithm PD,SOFT --search PL,PA --allocator trace --seconds 0.1 --format"
            + " json";

    assertThat(Outcome.of(line).rows())
        .extracting(row -> row.get("algorithm") + "/" + row.get("search"))
        .containsExactly("PD/PA", "PD/PL", "SOFT/PF");
  }

  @Test
  void aMapIsChosenByItsWholeLabel() {
    String line =
        "crashtest --structure hash,bytes-1.0 --allocator trace --seconds 0.1 --format json";

    assertThat(Outcome.of(line).rows())
        .extracting(row -> row.get("algorithm"))
        .containsExactly("hash", "bytes-1.0");
  }

  @Test
  void transactionsAreChosenForEachKindOfMap() {
    String line =
        "crashtest --structure transactions --allocator trace --seconds 0.1 --format json";

    assertThat(Outcome.of(line).rows())
        .extracting(row -> row.get("algorithm"))
        .containsExactlyInAnyOrder("hash+tx", "ordered+tx", "bytes+tx", "sorted+tx");
  }

  @Test
  void runsEachListAndMapWithALog() {
    String line =
        "crashtest --durability sync,buffered --search PL --structure"
            + " list,hash,ordered,bytes,sorted,hash-1.0,ordered-1.0,bytes-1.0 --seconds 0.1"
            + " --format json";

    assertThat(Outcome.of(line).rows())
        .hasSize(StructureTypes.all().size() * 3)
        .allSatisfy(
            row -> {
              assertThat(row).containsEntry("violations", 0.0);
              assertThat((Double) row.get("crashImages")).isPositive();
            });
  }

  @Test
  void catchesTheMutantsOfOneList() {
    String line = "crashtest --mutants --algorithm LF --allocator trace --format json";

    assertThat(Outcome.of(line).rows())
        .allSatisfy(row -> assertThat(row).containsEntry("caught", true))
        .filteredOn(row -> row.get("algorithm").equals("LF"))
        .as("a flush and a drain each for an insert and a remove")
        .hasSize(4);
  }

  @Test
  void refusesWhatMakesNoSense() {
    Outcome.of("crashtest --seconds 0").failed(2, "--seconds");
    Outcome.of("crashtest --replay nonsense").failed(2, "not a replay id");
    Outcome.of("crashtest --mutants --replay x").failed(2, "do not go together");
    Outcome.of("crashtest --mutants --durability sync").failed(2, "do not go together");
    Outcome.of("crashtest --durability auto").failed(2, "--durability must be");
    Outcome.of("crashtest --allocator buddy").failed(2, "buddy");
  }
}
