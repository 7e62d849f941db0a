package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Outcome;
import io.perdure.lists.Algorithm;
import io.perdure.store.Store;
import io.perdure.terminal.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadCommandTest extends PoolFixture {
  static Stream<String> structures() {
    return Stream.concat(
        Stream.of("--structure=hash", "--structure=ordered"),
        Stream.of(Algorithm.values()).map(algorithm -> "--algorithm=" + algorithm));
  }

  @ParameterizedTest
  @MethodSource("structures")
  void tenThousandKeysComeBackFromDump(String structure) throws IOException {
    Random random = new Random(1);
    Map<Long, String> rows = new TreeMap<>();
    StringBuilder text = new StringBuilder();
    long[] edges = {0, Long.MIN_VALUE, Long.MAX_VALUE};
    for (int row = 0; row < 10_000; row++) {
      long key = row < edges.length ? edges[row] : random.nextLong();
      rows.put(key, key + "," + ~key);
      text.append(rows.get(key)).append('\n');
    }
    Path file = Files.writeString(folder.resolve("rows.csv"), text);

    Outcome load = run("load", pool, "s", file, structure, "--durability", "process");

    assertThat(load.succeeded()).isEmpty();
    assertThat(load.err()).isEqualTo("perdure: inserted 10000 rows into 's'; 0 already present\n");
    List<String> dumped = dump("s");
    if (structure.equals("--structure=hash")) {
      assertThat(dumped.stream().sorted().toList())
          .isEqualTo(rows.values().stream().sorted().toList());
    } else {
      assertThat(dumped).isEqualTo(List.copyOf(rows.values()));
    }
    assertThat(Store.check(pool)).isEmpty();
  }

  @Test
  void aSpreadsheetExportLoadsWithTheDefaults() throws IOException {
    Path file = Files.writeString(folder.resolve("rows.txt"), "id\tcents\r\n1\t2\r\n", UTF_16);
    assertThat(run("load", pool, "m", file).err()).contains("skipped line 1", "inserted 1 row ");
    assertThat(run("dump", pool, "m").succeeded()).containsExactly("1,2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hash", "ordered", "list"})
  void theFirstValueOfAKeyStays(String structure) {
    load("s", "1,10", "--structure", structure).succeeded();
    assertThat(load("s", "2,20\n1,11\n2,21").err())
        .contains("inserted 1 row ", "2 already present");
    assertThat(dump("s")).containsExactlyInAnyOrder("1,10", "2,20");
  }

  @Test
  void aBadRowMakesNoPoolAndChangesNoByte() throws IOException {
    String bad = text(rows(50_000)) + "1.5E+12,1\n";
    load("m", bad).failed("standard input, line 50001", "'1.5E+12'", "nothing was inserted");
    assertThat(folder).isEmptyDirectory();

    load("other", "1").succeeded();
    Path before = Files.copy(pool, folder.resolve("before"));
    load("m", bad).failed("line 50001");
    assertThat(Files.mismatch(pool, before)).isEqualTo(-1);
  }

  @Test
  void anUnreadableFileMakesNoPool() {
    run("load", pool, "m", folder.resolve("none.csv")).failed("none.csv: it does not exist");
    run("load", pool, "m", folder).failed("cannot read " + folder);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theOptionsThatErrorsNameSettleTheDoubt() {
    load("a", "2024 orders\n1,2").failed("--skip 1");
    assertThat(load("a", "2024 orders\n1,2", "--skip", "1").err()).contains("skipped 1 line");
    assertThat(dump("a")).containsExactly("1,2");

    load("b", "1,050").failed("--separator comma");
    load("b", "1,050", "--separator", "comma").succeeded();
    assertThat(dump("b")).containsExactly("1,50");

    String wide = "name,cents,id\nAda,5,1\nBo,,2";
    load("c", wide).failed("--columns");
    assertThat(load("c", wide, "--columns", "id,cents").err()).contains("value 0", "on line 3");
    assertThat(dump("c")).containsExactlyInAnyOrder("1,5", "2,0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ordered", "list"})
  void aFullPoolSaysHowFarItGotAndTheSameLoadFinishes(String structure) {
    List<String> rows = rows(15_000);
    run("create", pool, "--size", "384K").succeeded();

    Outcome stopped = load("s", text(rows), "--structure", structure);

    List<String> kept = dump("s");
    int count = kept.size();
    stopped.failed("stopped with " + count + " of 15000 rows inserted", "is full", "grow");
    if (structure.equals("list")) {
      stopped.failed("keys above " + (14_999 - count) + " are in");
      assertThat(kept).isNotEmpty().isEqualTo(rows.subList(15_000 - count, 15_000));
    } else {
      stopped.failed("the first " + count + " rows are in");
      assertThat(kept).isNotEmpty().isEqualTo(rows.subList(0, count));
    }
    run("grow", pool, "--size", "2M").succeeded();
    assertThat(load("s", text(rows)).err()).contains(count + " already present");
    assertThat(dump("s")).isEqualTo(rows);
  }

  @Test
  void maxSizeBoundsGrowth() {
    load("m", text(rows(70_000)), "--max-size", "1M").failed("is full", "limit");
    assertThat(pool).hasSize(1 << 20);
  }

  @Test
  void aMapPaysForPsyncsByTheBatch() {
    try (Store store = Store.create(pool);
        Spool rows = new Spool()) {
      for (int key = 0; key < 40_000; key++) {
        rows.add(key, key);
      }
      Loader loader = new Loader(rows.size(), new Progress(new PrintWriter(new StringWriter())));
      assertThat(loader.load(rows, new Longs.OfMap(store.hashMap("m")))).isEqualTo(40_000);
      assertThat(store.statistics().updatePsyncs()).isBetween(1L, 40L);
    }
  }
}
