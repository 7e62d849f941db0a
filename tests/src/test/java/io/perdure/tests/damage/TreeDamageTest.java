package io.perdure.tests.damage;

import static io.perdure.tests.damage.TreeBytes.offset;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import io.perdure.DamagedPoolException;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Damage to the roots, branches, leaves and slots of the maps of blocks. */
class TreeDamageTest {
  private static final String TREES = "io.perdure.tests.damage.Specimen#TREES";

  /** Enough for two levels of branches. */
  private static final int MANY_KEYS = 11_000;

  @AutoClose private final TempPools pools = new TempPools();
  private final SplittableRandom random = new SplittableRandom(1);
  private Path pool;
  private TreeBytes tree;
  private Map<String, Map<Long, Long>> contents;

  @ParameterizedTest
  @FieldSource(TREES)
  void aLostRootOrBranchCostsSalvageNothingAndBringsNoRemovedKeyBack(Subject subject) {
    pool = pools.newPath();
    try (Store store = Store.create(pool, TempPools.FAST)) {
      Map<Long, Long> map = subject.open(store).asMap();
      map.putAll(Maps.filterKeys(pairs(0, MANY_KEYS), key -> key % 2 == 0));
      // The leaves that this replaces stay in the file, with keys that are then removed.
      map.putAll(pairs(0, MANY_KEYS));
      map.keySet().removeIf(key -> key % 3 == 0);
    }
    read(subject);
    assertThat(TreeBytes.level(tree.branches.getFirst())).isEqualTo(2);

    for (Consumer<PoolBytes> loss :
        List.<Consumer<PoolBytes>>of(
            bytes -> bytes.set(tree.root, 0),
            bytes -> erase(bytes, tree.branches.getLast()),
            bytes -> {
              erase(bytes, tree.branches.getFirst());
              bytes.flip(PoolBytes.BITMAP_SUM, 1);
            })) {
      damage(loss);
      assertThat(Store.check(pool)).anyMatch(finding -> finding.contains("'" + subject + "'"));
      assertThat(Specimen.salvaged(pools, pool).equals(contents)).as("all is as it was").isTrue();
    }
  }

  @ParameterizedTest
  @FieldSource(TREES)
  void damageInACrashedPoolMakesTheSweepFreeNothing(Subject subject) {
    build(subject, true);
    for (long word : guardedWords()) {
      damage(bytes -> bytes.flip(word, 1L << 20));
      try (Store store = Store.open(pool, TempPools.FAST)) {
        store.recovery().totalDuration();
        // These would get whatever had been freed.
        Specimen.TREES.stream()
            .filter(other -> !other.equals(subject))
            .forEach(other -> other.open(store).asMap().putAll(pairs(1000, 1200)));
        assertThatThrownBy(store::compact).isInstanceOf(DamagedPoolException.class);
      }
      PoolBytes.edit(pool, bytes -> bytes.flip(word, 1L << 20));
      try (Store store = Store.open(pool, TempPools.FAST)) {
        assertThat(store.recovery().recovered()).isTrue();
        assertThat(subject.open(store).contents()).isEqualTo(contents.get(subject.name()));
      }
      TempPools.assertSound(pool);
    }
  }

  @ParameterizedTest
  @FieldSource(TREES)
  void aDamagedMapCanBeDroppedAndItsSpaceComesBack(Subject subject) {
    for (boolean crashed : List.of(false, true)) {
      build(subject, crashed);
      contents.remove(subject.name());
      for (long word : guardedWords()) {
        damage(bytes -> bytes.flip(word, 1L << 20));
        try (Store store = Store.open(pool, TempPools.FAST)) {
          assertThat(store.drop(subject.name())).isTrue();
        }
        assertThat(Specimen.contents(pool)).isEqualTo(contents);
        TempPools.assertSound(pool);
      }
    }
  }

  /** Beyond its last child, a branch may still have references to blocks that it has given up. */
  @ParameterizedTest
  @FieldSource(TREES)
  void aWrongNumberOfChildrenEndsEveryUpdate(Subject subject) {
    build(subject, false);
    for (int bit = 0; bit < Byte.SIZE; bit++) {
      long mask = 1L << bit;
      damage(bytes -> bytes.flip(offset(tree.branches.getFirst()), mask));
      try (Store store = Store.open(pool, TempPools.FAST)) {
        Table table = subject.open(store);
        assertThatThrownBy(() -> table.remove(100)).isInstanceOf(DamagedPoolException.class);
      }
    }
  }

  @Test
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aKeyThatNoLookupFindsEndsPolling() {
    for (Subject subject : List.of(Subject.ORDERED, Subject.SORTED)) {
      build(subject, false);
      damage(bytes -> tree.slots.forEach(slot -> bytes.flip(slot, 1L << 50)));
      Store store = pools.open(pool);
      NavigableMap<Long, Long> map =
          subject.open(store).asMap() instanceof NavigableMap<Long, Long> sorted
              ? sorted
              : store.orderedMap(subject.name()).asNavigableMap();
      assertThatThrownBy(map::pollLastEntry).isInstanceOf(DamagedPoolException.class);
    }
  }

  @Test
  void aSkipThatNoKeyHasIsDamageEvenUnderARightChecksum() {
    build(Subject.SORTED, false);
    tree.leaves.forEach(leaf -> forge(leaf, offset(leaf) + Long.BYTES, -1));
    Table table = Subject.SORTED.open(pools.open(pool));
    assertThatThrownBy(() -> table.add(1000, 1)).isInstanceOf(DamagedPoolException.class);
  }

  @Test
  void checkFindsAFenceWhoseHeadIsNotThatOfItsRecord() {
    build(Subject.SORTED, false);
    long branch = tree.branches.getFirst();
    forge(branch, tree.entry(branch, 1), 0);
    assertThat(Store.check(pool)).singleElement().asString().endsWith("offset " + offset(branch));
  }

  @Test
  void checkFindsAClaimThatHidesItsKeyFromLookups() {
    build(Subject.HASH, false);
    long slot = tree.slots.getFirst();
    damage(bytes -> bytes.flip(slot + 2 * Long.BYTES, 1L << 32));
    assertThat(Store.check(pool)).singleElement().asString().endsWith("offset " + slot);
  }

  @Test
  void aSlotThatNamesAnotherSoundRecordMakesNoEntry() {
    for (Subject subject : List.of(Subject.BYTES, Subject.SORTED)) {
      build(subject, false);
      long slot =
          tree.slots.stream()
              .filter(at -> (tree.bytes.get(at) & TreeBytes.STATUS) == TreeBytes.LIVE)
              .findFirst()
              .orElseThrow();
      long other = (tree.fences.isEmpty() ? tree.records : tree.fences).getLast();
      damage(bytes -> bytes.set(slot + TreeBytes.VALUE, other));
      Map<Long, Long> all = contents.get(subject.name());
      assertThat(Specimen.salvaged(pools, pool).get(subject.name()).entrySet())
          .hasSize(all.size() - 1)
          .isSubsetOf(all.entrySet());

      Table table = subject.open(pools.open(pool));
      for (Runnable use : List.<Runnable>of(table::contents, table.asMap()::clear)) {
        assertThatThrownBy(use::run)
            .isInstanceOf(DamagedPoolException.class)
            .hasMessageContaining("does not match the key of its record at offset " + slot);
      }
    }
  }

  /** Changes a word of a block, and makes its checksum right. */
  private void forge(long block, long at, long word) {
    PoolBytes.edit(
        pool,
        bytes -> {
          bytes.set(at, word);
          bytes.set(TreeBytes.checksumAt(block), tree.checksum(bytes, block));
        });
  }

  private void build(Subject subject, boolean crashed) {
    pool = Specimen.buildTrees(pools, "trace", random);
    if (crashed) {
      Specimen.crash(pool, random).write(pool);
    }
    read(subject);
  }

  private void read(Subject subject) {
    tree = new TreeBytes(PoolBytes.read(pool), subject.name());
    contents = Specimen.contents(pool);
  }

  /** The root, the checksums of a branch and a leaf, and that of a record if there is one. */
  private long[] guardedWords() {
    return LongStream.concat(
            LongStream.of(
                tree.root,
                TreeBytes.checksumAt(tree.branches.getFirst()),
                TreeBytes.checksumAt(tree.leaves.getFirst())),
            tree.records.stream().limit(1).mapToLong(record -> offset(record) + 16))
        .toArray();
  }

  /** Makes the pool a changed copy of the sound one. */
  private void damage(Consumer<PoolBytes> change) {
    PoolBytes bytes = new PoolBytes(tree.bytes.array().clone());
    change.accept(bytes);
    bytes.write(pool);
  }

  private static void erase(PoolBytes bytes, long block) {
    int from = (int) offset(block);
    Arrays.fill(bytes.array(), from, from + TreeBytes.blockBytes(block), (byte) 0);
  }

  private static Map<Long, Long> pairs(long from, long to) {
    return LongStream.range(from, to).boxed().collect(toMap(key -> key, key -> 1 + key % 2));
  }
}
