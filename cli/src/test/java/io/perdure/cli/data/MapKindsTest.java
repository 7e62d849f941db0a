package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Outcome;
import io.perdure.maps.bytes.ByteMapType;
import io.perdure.maps.hash.HashMapType;
import io.perdure.maps.ordered.OrderedMapType;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The commands on a sorted map, and on the maps of release 1.0. */
class MapKindsTest extends PoolFixture {
  private static final List<String> SORTED_ROWS = List.of("B,3", "a,balance=1000", "ab,2");

  @Test
  void aSortedMapIsDescribedDumpedInOrderAndBackedUp() {
    makeSortedMap();
    assertThat(info().getFirst().toString()).contains("\"structure\":\"sorted\"", "\"keys\":3");
    assertThat(dump("s")).isEqualTo(SORTED_ROWS);
    assertThat(dump("s", "--hex")).startsWith("42,33");
    run("dump", pool, "s", "--structure=ordered").failed("conflicts with --structure ordered");

    Path copy = folder.resolve("copy");
    run("backup", pool, copy).succeeded();
    assertThat(run("check", copy).succeeded()).containsExactly(copy + " is sound");
    assertThat(run("dump", copy, "s").succeeded()).isEqualTo(SORTED_ROWS);
  }

  @Test
  void aDamagedValueIsLocatedAndNeverPrintedOrCopied() throws IOException {
    makeSortedMap();
    String bytes = Files.readString(pool, ISO_8859_1);
    Files.writeString(pool, bytes.replace("balance=1000", "balance=9000"), ISO_8859_1);

    Outcome check = run("check", pool);
    assertThat(check.status()).isOne();
    assertThat(check.out()).contains("'s'", "offset " + (bytes.indexOf("balance=1000") & -64));
    run("dump", pool, "s").failed("a value fails its checksum");
    Path copy = folder.resolve("copy");
    run("backup", pool, copy).failed("a value fails its checksum");
    run("salvage", pool, copy).succeeded();
    assertThat(run("dump", copy, "s").succeeded()).containsExactly("B,3", "ab,2");
  }

  @Test
  void theMapsOfReleaseOneKeepTheirNamesAndTheirFormat() {
    try (Store store = Store.create(pool)) {
      StoreAccess.make(store, "b", ByteMapType.INSTANCE);
      StoreAccess.make(store, "h", HashMapType.INSTANCE);
      StoreAccess.make(store, "o", OrderedMapType.INSTANCE);
      store.map("b", Codec.string(), Codec.string()).put("ada", "Lovelace");
    }
    load("h", "1,2", "--structure=hash").succeeded();
    load("o", "3,4", "--structure=ordered").succeeded();
    load("h", "1,2", "--structure=ordered").failed("'h' is a hash map, which conflicts");
    assertThat(shell("h", "put 1 5", "--structure=hash").succeeded()).containsExactly("2");
    assertThat(shell("o", "get 3").succeeded()).containsExactly("4");
    load("b", "ada,Byron\nalan,Turing").succeeded();
    assertThat(dump("b")).containsExactlyInAnyOrder("ada,Lovelace", "alan,Turing");
    assertThat(info())
        .allMatch(row -> row.get("format").getAsInt() == 1)
        .map(row -> row.get("structure").getAsString())
        .containsExactly("bytes", "hash", "ordered");
  }

  @Test
  void theSmallestPoolStillTakesAHashMapBesideAList() {
    run("create", pool, "--size", "256K").succeeded();
    load("h", "1,2", "--structure=hash").succeeded();
    load("l", "3,4", "--structure=list").succeeded();
    assertThat(dump("h", "--structure=hash")).containsExactly("1,2");
    assertThat(info().getFirst().toString()).contains("\"format\":1", "\"structure\":\"hash\"");
  }

  private void makeSortedMap() {
    try (Store store = Store.create(pool)) {
      store
          .sortedMap("s", Codec.string(), Codec.string())
          .putAll(Map.of("ab", "2", "B", "3", "a", "balance=1000"));
    }
  }
}
