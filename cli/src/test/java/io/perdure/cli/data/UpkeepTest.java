package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.cli.Outcome;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.terminal.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** {@code create}, {@code grow}, {@code compact}, {@code backup} and {@code drop}. */
class UpkeepTest extends PoolFixture {
  @Test
  void createMakesAPoolThatGrowsUnlessItHasASize() {
    assertThat(run("create", pool).succeeded()).isEmpty();
    assertThat(info().getFirst().get("fixedSize").getAsBoolean()).isFalse();
    Path fixed = folder.resolve("fixed");
    run("create", fixed, "--size", "1.5M").succeeded();
    assertThat(fixed).hasSize(3 << 19);
  }

  @Test
  void createNeverOverwrites() {
    load("m", "1,2").succeeded();
    run("create", pool).failed("already exists");
    assertThat(dump("m")).containsExactly("1,2");
  }

  @Test
  void growEnlargesAndNeverShrinks() {
    run("create", pool, "--size", "1M").succeeded();
    load("m", "1,2").succeeded();
    assertThat(run("grow", pool, "--size", "3M").err()).contains("now has 3 MiB");
    run("grow", pool, "--size", "2M").failed("cannot shrink");
    assertThat(pool).hasSize(3 << 20);
    assertThat(dump("m")).containsExactly("1,2");
  }

  @Test
  void compactShortensAPoolAndKeepsItsEntries() throws IOException {
    try (Store store = Store.create(pool, StoreOptions.defaults().durability(Durability.PROCESS))) {
      store.map("gone", Codec.string(), Codec.bytes()).put("large", new byte[8 << 20]);
    }
    load("kept", text(rows(1000)), "--structure=ordered").succeeded();
    run("drop", pool, "gone").succeeded();
    assertThat(Files.size(pool)).isGreaterThan(8 << 20);

    Outcome compact = run("compact", pool);
    assertThat(compact.succeeded()).isEmpty();
    assertThat(Files.size(pool)).isLessThan(1 << 20);
    assertThat(compact.err()).contains("now has " + Sizes.format(Files.size(pool)), "MiB less");
    run("check", pool).succeeded();
    assertThat(dump("kept")).isEqualTo(rows(1000));
  }

  @Test
  void compactLeavesAFixedPoolItsSize() {
    run("create", pool, "--size", "3M").succeeded();
    load("m", "1,2").succeeded();
    assertThat(run("compact", pool).err()).contains("keeps its 3 MiB");
    assertThat(pool).hasSize(3 << 20);
    assertThat(dump("m")).containsExactly("1,2");
  }

  @Test
  void backupWritesASoundCopyAndNeverOverwrites() {
    Path copy = folder.resolve("copy");
    load("l", text(rows(100)), "--algorithm=SOFT").succeeded();
    run("backup", pool, copy).succeeded();
    run("backup", pool, copy).failed("already exists");
    run("backup", pool, pool).failed("already exists");
    run("check", copy).succeeded();
    assertThat(run("dump", copy, "l", "--algorithm=SOFT").succeeded()).isEqualTo(rows(100));
  }

  @Test
  void dropFreesOneStructure() {
    load("kept", "1,2").succeeded();
    long liveBytes = info().getFirst().get("liveBytes").getAsLong();
    load("gone", text(rows(100))).succeeded();
    run("drop", pool, "gone").succeeded();
    run("drop", pool, "gone").failed("no structure named 'gone'");
    assertThat(info())
        .singleElement()
        .matches(row -> row.get("liveBytes").getAsLong() == liveBytes);
    assertThat(dump("kept")).containsExactly("1,2");
  }
}
