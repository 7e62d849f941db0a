package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.StructureInfo;
import io.perdure.store.Tuple;
import io.perdure.store.internal.Schema;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Maps with the built-in codecs, and the names that they record. */
class RecordedCodecsTest {
  private static final int SIZE = 1 << 20;
  private static final UUID ID = new UUID(1, 2);
  private static final Session SESSION = new Session("ada", Instant.EPOCH, Role.ADMIN);
  private static final String SESSION_NAME =
      "record(user:string,expiry:instant,role:enum(GUEST,ADMIN))";

  /** Where a catalog entry has the word for the name of its values. */
  private static final int VALUES_WORD = 120;

  @AutoClose private static final TempPools SHARED_POOLS = new TempPools();
  private static final Store SHARED = SHARED_POOLS.create(SIZE);

  @AutoClose private final TempPools pools = new TempPools();

  private enum Role {
    GUEST,
    ADMIN
  }

  private record Session(String user, Instant expiry, Role role) {}

  @ParameterizedTest
  @MethodSource(Subject.BYTE_MAPS)
  void theNamesOutliveACrashABackupAndASalvage(Subject subject) {
    Store store = pools.create(TempPools.in(Durability.SYNC).fixedSize(SIZE));
    sessions(subject, store).put(ID, SESSION);
    store = pools.crash(store);
    Path backup = pools.newPath();
    store.backup(backup);
    store.close();
    Path salvaged = pools.newPath();
    assertThat(Store.salvage(pools.path(store), salvaged)).isEmpty();

    for (Path path : List.of(pools.path(store), backup, salvaged)) {
      Store copy = pools.open(path);
      assertEquals("uuid " + SESSION_NAME, names(copy));
      assertThat(StoreAccess.valueSchema(copy, subject.name()))
          .contains(Schema.parse(SESSION_NAME));
      assertEquals(Map.of(ID, SESSION), sessions(subject, copy));
    }
  }

  @Test
  void aRecordWhoseComponentsHaveChangedIsRefusedWithTheCause() {
    record Renamed(String user, Instant expiry, Role role) {}
    record Changed(String user, long expiry, Role role) {}
    Store store = pools.create(SIZE);
    store.map("map", Codec.uuid(), Codec.record(Session.class)).put(ID, SESSION);

    assertThatThrownBy(() -> store.map("map", Codec.uuid(), Codec.record(Changed.class)))
        .isInstanceOf(PerdureException.class)
        .hasMessageContainingAll(
            "values of 'map'", SESSION_NAME, "expiry:long", "differs is 'expiry'", "new map");
    assertEquals("ada", store.map("map", Codec.uuid(), Codec.record(Renamed.class)).get(ID).user());
    store.drop("map");
    assertThat(store.map("map", Codec.uuid(), Codec.record(Changed.class))).isEmpty();
  }

  /** A dash stands for no name, and an exclamation mark for a refusal. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          string bytes string string
          string custom string string
          bytes string string bytes
          bytes custom bytes bytes
          custom string string custom
          custom bytes custom custom
          - string string string
          - custom custom custom
          - bytes bytes -
          - long long -
          string long ! !
          long string ! !
          long double ! !
          long bytes long long
          long custom long long
          bytes long long !
          custom long long !
          custom named(a) named(a) named(a)
          named(a) named(b) ! !
          named(a) string ! !
          enum(A) enum(A,B) enum(A,B) enum(A,B)
          enum(A,B) enum(A) enum(A,B) enum(A,B)
          enum(A,B) enum(B,A) ! !
          enum(A,B) enum(A,C) ! !
          tuple(enum(A,B),enum(C)) tuple(enum(A),enum(C,D)) tuple(enum(A,B),enum(C,D)) tuple(enum(A,B),enum(C,D))
          tuple(int) tuple(int,int) ! !
          tuple(string) tuple(bytes) ! !
          record(a:int,b:int) record(b:int,a:int) ! !
          record(a:int) tuple(int) ! !
          """)
  void whatAMapRecords(String first, String second, String ifEmpty, String ifFilled) {
    Store store = SHARED;
    for (boolean filled : List.of(false, true)) {
      store.drop("map");
      var map = StoreAccess.engine(store).findOrCreate("map", Subject.BYTES.type());
      if (!first.equals("-")) {
        open(store, first);
      }
      if (filled) {
        ((ByteMap) map).update(Op.PUT, new byte[1], null, new byte[1], false);
      }
      String expected = filled ? ifFilled : ifEmpty;
      if (expected.equals("!")) {
        assertThatThrownBy(() -> open(store, second)).hasMessageContainingAll(first, second);
        expected = first;
      } else {
        open(store, second);
      }
      assertEquals(expected + " " + expected, names(store));
    }
  }

  @Test
  void aRefusalOfTheValuesRecordsNothingForTheKeys() {
    Store store = pools.create(SIZE);
    store.map("map", Codec.bytes(), Codec.named("json", Codec.string()));
    assertThrows(PerdureException.class, () -> store.map("map", Codec.uuid(), Codec.string()));
    assertEquals("bytes named(json)", names(store));
  }

  @Test
  void aReadOnlyStoreChecksButRecordsNothing() {
    Store store = pools.create(SIZE);
    open(store, "enum(A)");
    store.close();
    Store reader = pools.open(pools.path(store), StoreOptions.defaults().readOnly());
    open(reader, "enum(A,B)");
    assertThatThrownBy(() -> open(reader, "enum(B)")).hasMessageContaining("only at its end");
    assertEquals("enum(A) enum(A)", names(reader));
  }

  @Test
  void inAFullPoolTheCodecsOfRelease1NeedNoRoomAndLongNamesGiveTheirsBack() {
    Store store = pools.create(SIZE);
    Filling.of(Subject.HASH.open(store));
    for (int i = 1; i < 254; i++) {
      store.map("other " + i, Codec.string(), Codec.bytes());
    }
    for (int round = 0; round < 3; round++) {
      assertThrows(PoolFullException.class, () -> open(store, "enum(A)"));
      sessions(store);
      store.drop("map");
    }
    sessions(store);
    Store reopened = pools.reopen(store);
    assertThrows(PoolFullException.class, () -> reopened.hashMap("one more"));
    assertEquals("uuid " + SESSION_NAME, names(reopened, "map"));
  }

  /** Release 1.0 sees no names, which is as if the word that leads to one were zero meanwhile. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPoolKeepsFormat1AndLosesOnlyTheNameIfRelease1ReusesItsPiece(boolean dropped) {
    Path pool = closedPool(Subject.OLD_BYTES);
    PoolBytes bytes = PoolBytes.read(pool);
    assertEquals(1, bytes.get(PoolBytes.VERSION));
    long word = bytes.entry(Subject.OLD_BYTES.name()) + VALUES_WORD;
    PoolBytes.edit(pool, hidden -> hidden.set(word, 0));
    Store store = pools.open(pool);
    for (int i = 1; i < 256; i++) {
      StoreAccess.make(store, "other " + i, Subject.OLD_HASH.type());
    }
    if (dropped) {
      store.drop("other 255");
    }
    store.close();
    PoolBytes.edit(pool, shown -> shown.set(word, bytes.get(word)));

    store = pools.open(pool);
    List.of("other 255", "other 1", "other 2").forEach(store::drop);
    open(store, "enum(A)");
    store = pools.reopen(store);
    assertEquals("uuid -", names(store, Subject.OLD_BYTES.name()));
    assertEquals(Map.of(ID, SESSION), sessions(Subject.OLD_BYTES, store));
  }

  /** The offsets are within the piece, and -1 stands for the word that leads to it. */
  @ParameterizedTest
  @ValueSource(ints = {-1, 8, 16, 24, 32, 248})
  void damageToANameIsFoundAndCostsNoEntry(int offset) {
    Subject subject = Subject.BYTES;
    Path pool = closedPool(subject);
    PoolBytes.edit(
        pool,
        bytes -> {
          long word = bytes.entry(subject.name()) + VALUES_WORD;
          bytes.flip(offset < 0 ? word : bytes.sealed(word) + offset, 256);
        });
    Path salvaged = pools.newPath();
    assertThat(Store.check(pool))
        .isEqualTo(Store.salvage(pool, salvaged))
        .singleElement()
        .asString()
        .contains(subject.name(), "name of a codec");
    assertEquals(Map.of(ID, SESSION), sessions(subject, pools.open(salvaged)));

    Store store = pools.open(pool);
    assertThrows(DamagedPoolException.class, () -> sessions(subject, store));
    assertThrows(DamagedPoolException.class, store.structures().getFirst()::valueCodec);
    assertThat(subject.openByteMap(store, Codec.bytes(), Codec.bytes())).hasSize(1);
    store.drop(subject.name());
    assertThat(pools.reopen(store).structures()).isEmpty();
  }

  @Test
  void aSortedMapFindsKeysByTheirFirstComponents() {
    Store store = pools.create(SIZE);
    DurableSortedMap<Tuple, Integer> map =
        store.sortedMap("tuples", Codec.tuple(Codec.string(), Codec.ints()), Codec.ints());
    List<String> users = List.of("ad", "ada", "ada", "ada\0", "adam");
    for (int i = 0; i < users.size(); i++) {
      map.put(Tuple.of(users.get(i), i), i);
    }
    assertThat(map.startingWith("ada").values()).containsExactly(1, 2);
    assertThat(map.prefixMap(Tuple.of("ada")).values()).containsExactly(1, 2);
    assertThat(map.subMap(Tuple.of("ada"), Tuple.of("adam")).values()).containsExactly(1, 2, 3);
    assertEquals(2, map.startingWith("ada").lastKey().get(1, Integer.class));
    assertThatThrownBy(() -> map.startingWith("ada").put(Tuple.of("ada"), 0))
        .hasMessageContaining("has 2 components, not 1");
    assertThatThrownBy(() -> map.startingWith("ada", 1, 1)).hasMessageContaining("not 3");

    DurableSortedMap<Session, UUID> index =
        store.sortedMap("records", Codec.record(Session.class), Codec.uuid());
    index.putAll(Map.of(SESSION, ID, new Session("adam", null, null), ID));
    assertThat(index.startingWith("ada").keySet()).containsExactly(SESSION);
    assertThatThrownBy(() -> store.sortedMap("s", Codec.string(), Codec.uuid()).startingWith("a"))
        .hasMessageContaining("use prefixMap");
  }

  private Path closedPool(Subject subject) {
    try (Store store = pools.create(SIZE)) {
      sessions(subject, store).put(ID, SESSION);
      return pools.path(store);
    }
  }

  private static void sessions(Store store) {
    store.map("map", Codec.uuid(), Codec.record(Session.class));
  }

  private static Map<UUID, Session> sessions(Subject subject, Store store) {
    // A backup changes the type of an old map, so that is made only if there is none.
    return subject.equals(Subject.OLD_BYTES) && !store.structures().isEmpty()
        ? store.map(subject.name(), Codec.uuid(), Codec.record(Session.class))
        : subject.openByteMap(store, Codec.uuid(), Codec.record(Session.class));
  }

  private static void open(Store store, String codec) {
    StoreAccess.makeMap(store, "map", false, Schema.parse(codec), Schema.parse(codec));
  }

  private static String names(Store store) {
    return names(store, store.structures().getFirst().name());
  }

  private static String names(Store store, String map) {
    StructureInfo info =
        store.structures().stream().filter(each -> each.name().equals(map)).findAny().orElseThrow();
    return info.keyCodec().orElse("-") + " " + info.valueCodec().orElse("-");
  }
}
