package io.perdure.tests.damage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.DamagedPoolException;
import io.perdure.engine.nodes.Link;
import io.perdure.engine.type.Family;
import io.perdure.lists.Algorithm;
import io.perdure.maps.hash.HashMapType;
import io.perdure.maps.ordered.OrderedMapType;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What check says of particular damage, and what salvage and dropping make of it. */
class DamageTest {
  private static final Subject PD = Specimen.SUBJECTS.getFirst();

  /** The chains of nodes that have no buckets. */
  static final List<Subject> SORTED =
      Specimen.SUBJECTS.stream()
          .filter(s -> !s.type().usesBlocks())
          .filter(s -> !s.isMap() || s.type().family() == Family.ORDERED)
          .toList();

  /** The maps of release 1.0. {@link TreeDamageTest} has the others. */
  static final List<Subject> MAPS =
      Subject.maps().stream().filter(map -> !map.type().usesBlocks()).toList();

  @AutoClose private final TempPools pools = new TempPools();
  private Path pool;
  private Map<String, Map<Long, Long>> contents;

  @ParameterizedTest
  @FieldSource("SORTED")
  void aWildLinkIsLocatedAndSalvageLosesNothing(Subject subject) {
    long node = build("trace").chain(subject.name())[5];
    damage(bytes -> bytes.set(node, 1L << 40));
    assertThat(Store.check(pool))
        .containsExactly(
            "in '%s', a link leads outside the node chunks, from the cell at offset %d"
                .formatted(subject, node));
    assertThat(salvaged()).isEqualTo(contents);
  }

  @ParameterizedTest
  @FieldSource("SORTED")
  void aCycleIsLocatedAndEndsASearch(Subject subject) {
    long[] chain = build("trace").chain(subject.name());
    damage(bytes -> bytes.set(chain[9], chain[2]));
    assertThat(Store.check(pool))
        .singleElement()
        .asString()
        .contains("'" + subject + "'", "out of order", "offset " + chain[2]);
    assertThat(salvaged()).isEqualTo(contents);
    Store store = pools.open(pool);
    assertThatThrownBy(() -> subject.open(store).contains(Long.MAX_VALUE))
        .isInstanceOf(DamagedPoolException.class);
  }

  @Test
  void aMarkedCycleCostsOnePsync() {
    long node = linkFreeListOf(1)[0];
    damage(bytes -> bytes.set(node, node | Link.MARK));
    Store store = pools.open(pool);
    assertThatThrownBy(() -> store.list("list", Algorithm.LF).add(1))
        .isInstanceOf(DamagedPoolException.class);
    assertThat(store.counters().psyncs()).isLessThan(3);
  }

  @Test
  void aScanWritesToNoLineOfAnotherOwner() {
    long[] chain = linkFreeListOf(1, 2);
    damage(
        bytes -> {
          bytes.flip(chain[1] + PoolBytes.STATE, 1L << 40);
          bytes.flip(chain[1], Link.MARK);
        });
    Store store = pools.open(pool);
    assertThatThrownBy(store.list("list", Algorithm.LF)::size)
        .isInstanceOf(DamagedPoolException.class);
    assertThat(store.counters().psyncs()).isZero();
  }

  @Test
  void aSpareBitInALinkInventsNoKey() {
    long node = linkFreeListOf(-5, 7)[0];
    // Sixteen bytes after a key is its value, which is 0.
    damage(bytes -> bytes.flip(node, 16));
    assertThat(pools.open(pool).list("list", Algorithm.LF).contains(0)).isFalse();
  }

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void damagedStructuresCanBeDroppedAndTheirSpaceComesBack(String allocator) {
    PoolBytes sound = build(allocator);
    List<Subject> victims = Specimen.SUBJECTS.subList(1, Specimen.SUBJECTS.size());
    damage(bytes -> victims.forEach(v -> bytes.set(sound.entry(v.name()) + PoolBytes.HEAD, 64)));
    Store store = pools.open(pool);
    Table handle = MAPS.getFirst().open(store);
    victims.forEach(victim -> assertThat(store.drop(victim.name())).isTrue());
    assertThatThrownBy(() -> handle.contains(1)).hasMessageContaining("has been dropped");
    assertThat(store.structures()).extracting(StructureInfo::name).containsExactly(PD.name());

    Store reopened = pools.reopen(pools.reopen(store));
    assertThat(PD.open(reopened).contents()).isEqualTo(contents.get(PD.name()));
    assertThat(reopened.statistics().liveBytes()).isEqualTo(64 * PD.open(reopened).size());
  }

  @ParameterizedTest
  @EnumSource(names = {"LF_V2", "SOFT", "SOFT_SLE"})
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aMemberThatIsHandedOutAgainCannotHangDropping(Algorithm algorithm) {
    pool = pools.newPath();
    try (Store store = Store.create(pool, TempPools.FAST.fixedSize(Specimen.SIZE))) {
      store.list("list", algorithm).add(1);
      store.list("list", algorithm).add(2);
    }
    damage(
        bytes -> {
          bytes.flip(PoolBytes.bitmap(bytes.chain("list")[0]), 1);
          bytes.resealBitmaps();
        });
    Store store = pools.open(pool);
    // The first member becomes the last one's successor too.
    store.list("list", algorithm).add(3);
    assertThat(store.drop("list")).isTrue();
  }

  @ParameterizedTest
  @FieldSource("MAPS")
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aHeadThatLooksLikeARemovedEntryEndsAnUpdate(Subject subject) {
    pool = pools.newPath();
    try (Store store = Store.create(pool, TempPools.FAST.fixedSize(Specimen.SIZE))) {
      subject.open(store);
    }
    damage(
        bytes -> {
          long entry = bytes.entry(subject.name());
          bytes.set(entry + PoolBytes.HEAD, 2);
          bytes.set(entry + PoolBytes.HEAD + PoolBytes.STATE, bytes.sealed(entry) << 32 | 4);
        });
    Store store = pools.open(pool);
    assertThatThrownBy(() -> subject.open(store).add(1, 1))
        .isInstanceOf(DamagedPoolException.class);
  }

  @ParameterizedTest
  @FieldSource("SORTED")
  void aLinkCannotReachWhatFollowsThePoolInItsFile(Subject subject) {
    long node = build("trace").chain(subject.name())[5];
    damage(
        bytes -> {
          bytes.setLength(Specimen.SIZE + PoolBytes.BLOCK);
          bytes.set(Specimen.SIZE, 1);
          bytes.set(node, Specimen.SIZE);
        });
    try (Store store = Store.open(pool, TempPools.FAST)) {
      assertThatThrownBy(() -> subject.open(store).contents())
          .isInstanceOf(DamagedPoolException.class)
          .hasMessageContaining("outside");
    }
    assertThat(PoolBytes.read(pool).get(Specimen.SIZE)).isOne();
  }

  @Test
  void aHashMapThatIsRecordedAsAListIsFound() {
    long entry = build("trace").entry(HashMapType.INSTANCE.label());
    damage(
        bytes -> {
          bytes.flip(entry + PoolBytes.TYPE, 16 ^ 5);
          bytes.resealEntry(entry);
        });
    assertThat(Store.check(pool)).singleElement().asString().contains("an index is recorded");
  }

  @Test
  void aPoolWithNoIdLeftRefusesANewStructureAndStillClosesCleanly() {
    build("trace");
    damage(bytes -> bytes.seal(PoolBytes.LAST_ID, Integer.MAX_VALUE));
    Store store = pools.open(pool);
    assertThatThrownBy(() -> store.hashMap("new"))
        .hasMessageContaining("used up its structure ids");
    assertThat(pools.reopen(store).recovery().recovered()).isFalse();
  }

  @Test
  void anImpossibleAllocatorNameIsDamageAndIsNotPrinted() {
    build("trace");
    damage(
        bytes -> {
          bytes.flip(PoolBytes.ALLOCATOR, 't' ^ '!');
          bytes.resealHeader();
        });
    assertThatThrownBy(() -> pools.open(pool))
        .isInstanceOf(DamagedPoolException.class)
        .hasMessageNotContaining("race");
  }

  @Test
  void aStampOnALinkThatHasNoVersionsIsFound() {
    long[] chain = build("trace").chain(PD.name());
    damage(bytes -> bytes.set(chain[5], chain[6] | 1L << 50));
    assertThat(Store.check(pool)).singleElement().asString().contains("offset " + chain[5]);
  }

  @Test
  void damagedBitmapsBringNoRemovedKeyBack() {
    build("trace");
    damage(
        bytes ->
            bytes
                .parts(PoolBytes.NODES, PoolBytes.BLOCK)
                .forEach(block -> bytes.set(PoolBytes.bitmap(block), -1)));
    assertThat(Store.check(pool).getFirst()).contains("the allocation bitmaps, from offset 4352");
    assertThat(salvaged()).isEqualTo(contents);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 256, 512, PoolBytes.BLOCK, PoolBytes.CHUNK})
  void salvageNeedsNeitherHeaderNorTables(int lostBytes) {
    build("active");
    damage(bytes -> Arrays.fill(bytes.array(), 0, lostBytes, (byte) 0));
    assertThat(Store.check(pool).getFirst()).contains("at offset 0");
    assertThat(salvaged()).isEqualTo(contents);
  }

  @Test
  void aDamagedCatalogEntryCostsOnlyItsStructure() {
    long entry = build("trace").entry(Subject.HASH.name());
    damage(bytes -> bytes.flip(entry + PoolBytes.NAME, 1));
    assertThat(Store.check(pool))
        .contains("the catalog entry at offset " + entry + " fails its checksum");
    contents.remove(Subject.HASH.name());
    assertThat(salvaged()).isEqualTo(contents);
  }

  @Test
  void salvageReadsWhatATruncatedPoolStillHas() {
    long lastNodes = build("trace").parts(PoolBytes.NODES, PoolBytes.CHUNK).max().orElseThrow();
    damage(bytes -> bytes.setLength((int) lastNodes + PoolBytes.CHUNK));
    assertThat(Store.check(pool).getFirst()).contains("is truncated");
    // The later chunks are cut off, and with them all that a map keeps outside its nodes.
    Subject.maps().stream()
        .filter(map -> map.usesBlocks() || map.holdsBytes())
        .forEach(map -> contents.put(map.name(), Map.of()));
    assertThat(salvaged()).isEqualTo(contents);
  }

  @ParameterizedTest
  @ValueSource(strings = {"bitmap", "active"})
  void checkFindsALiveNodeThatRecoveryWouldSkip(String allocator) {
    long node = build(allocator).chain(OrderedMapType.INSTANCE.label())[0];
    damage(
        bytes -> {
          bytes.seal(PoolBytes.MODE, bytes.sealed(PoolBytes.MODE) | 1);
          bytes.set(PoolBytes.ALLOCATOR_ROOT, 1000);
          bytes.flip(PoolBytes.bitmap(node), 1L << (node / PoolBytes.LINE));
        });
    assertThat(Store.check(pool))
        .containsExactly("the line at offset " + node + " is in use, but free");
    assertThat(salvaged()).isEqualTo(contents);
  }

  /** The limit that docs/guarantees.md states. */
  @Test
  void aChangedValueGoesUndetected() {
    PoolBytes sound = build("trace");
    long node = sound.chain(PD.name())[0];
    damage(bytes -> bytes.set(node + PoolBytes.VALUE, -5));
    assertThat(Store.check(pool)).isEmpty();
    assertThat(PD.open(pools.open(pool)).contents())
        .containsEntry(sound.get(node + PoolBytes.KEY), -5L);
  }

  private PoolBytes build(String allocator) {
    pool = Specimen.build(pools, allocator, new SplittableRandom(1));
    contents = Specimen.contents(pool);
    return PoolBytes.read(pool);
  }

  /** Returns the nodes. */
  private long[] linkFreeListOf(long... keys) {
    pool = pools.newPath();
    try (Store store = Store.create(pool, TempPools.FAST.fixedSize(Specimen.SIZE))) {
      for (long key : keys) {
        store.list("list", Algorithm.LF).add(key);
      }
    }
    return PoolBytes.read(pool).chain("list");
  }

  private void damage(Consumer<PoolBytes> change) {
    PoolBytes.edit(pool, change);
  }

  private Map<String, Map<Long, Long>> salvaged() {
    return Specimen.salvaged(pools, pool);
  }
}
