package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.perdure.Durability;
import io.perdure.cli.Outcome;
import io.perdure.lists.Algorithm;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.terminal.Format;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code info} and {@code check} on sound pools. */
class InspectionTest extends PoolFixture {
  @Test
  void infoHasARowForEachStructure() {
    run("create", pool, "--size", "1M", "--allocator", "active").succeeded();
    assertThat(info()).singleElement().matches(row -> row.get("structures").getAsInt() == 0);
    load("=map", "1\n2\n3").succeeded();
    load("list", "1", "--algorithm=LD-S").succeeded();

    List<JsonObject> rows = info();
    assertThat(rows)
        .extracting(row -> row.get("name").getAsString())
        .containsExactly("=map", "list");
    assertThat(rows).extracting(row -> row.get("keys").getAsLong()).containsExactly(3L, 1L);
    assertThat(rows.getLast().toString())
        .contains(
            "\"poolBytes\":1048576",
            "\"fixedSize\":true",
            "\"allocator\":\"active\"",
            "\"lastDurability\":\"process\"",
            "\"structure\":\"list\"",
            "\"algorithm\":\"LD-S\"");
    List<String> csv = run("info", pool, "--format", "csv").succeeded();
    assertThat(csv).hasSize(3);
    assertThat(csv.get(0)).startsWith("pool,").endsWith(",name,structure,keys,algorithm");
    assertThat(csv.get(1)).endsWith(",'=map,hash,3,");
  }

  @Test
  void neitherChangesAByteOfAClosedPool() throws IOException {
    load("m", text(rows(100))).succeeded();
    assertUnchangedByInspection();
    assertThat(run("check", pool).succeeded()).containsExactly(pool + " is sound");
    assertThat(json(run("check", pool, "--format=json").out()))
        .singleElement()
        .matches(row -> row.get("sound").getAsBoolean());
  }

  @Test
  void aPoolThatNeedsRecoveryIsSoundAndStaysAsItIs() throws IOException {
    Path live = folder.resolve("live");
    try (Store store = Store.create(live)) {
      store.hashMap("m").put(1, 2);
      Files.copy(live, pool);
    }
    assertUnchangedByInspection();
    assertThat(info().getFirst().toString())
        .contains("\"format\":2", "\"clean\":false", "\"keys\":1");

    Outcome dump = run("dump", pool, "m");
    assertThat(dump.succeeded()).containsExactly("1,2");
    assertThat(dump.err()).contains("was not closed: recovered 1 keys");
    assertThat(info().getFirst().toString()).contains("\"clean\":false");

    assertThat(shell("m", "").err()).contains("was not closed: recovered 1 keys");
    assertThat(info().getFirst().toString())
        .contains("\"format\":2", "\"clean\":true", "\"recoveries\":1");
  }

  @Test
  void aPoolOfListsHasFormatOneAgainOnceItIsClosed() {
    try (Store store = Store.create(pool)) {
      store.list("l", Algorithm.PD).add(1);
    }
    assertThat(info().getFirst().get("format").getAsInt()).isOne();
  }

  @Test
  void aBackupHasWhatWasOnlyInTheLogOfABufferedPool() throws IOException {
    Path live = folder.resolve("live");
    StoreOptions options =
        StoreOptions.defaults().durability(Durability.BUFFERED).syncInterval(Duration.ofDays(1));
    try (Store store = Store.create(live, options)) {
      store.hashMap("m").put(1, 2);
      Files.copy(live, pool);
    }
    assertUnchangedByInspection();
    assertThat(run("info", pool).out()).contains("replays its log", "buffered");

    Path copy = folder.resolve("copy");
    run("backup", pool, copy, "--durability", "buffered").succeeded();
    assertThat(run("dump", copy, "m").succeeded()).containsExactly("1,2");
  }

  private void assertUnchangedByInspection() throws IOException {
    Path before = Files.copy(pool, folder.resolve("before"));
    for (Format format : Format.values()) {
      assertThat(run("info", pool, "--format", format).succeeded()).isNotEmpty();
      assertThat(run("check", pool, "--format", format).succeeded()).isNotEmpty();
    }
    assertThat(Files.mismatch(pool, before)).isEqualTo(-1);
  }
}
