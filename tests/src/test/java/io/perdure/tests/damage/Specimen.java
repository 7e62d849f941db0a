package io.perdure.tests.damage;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.lists.Algorithm;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A small sound pool. A seed gives the same one every time. */
public record Specimen(String label, PoolBytes bytes) {
  static final int SIZE = 12 * PoolBytes.CHUNK;
  static final int KEY_RANGE = 64;

  /** One of each type. */
  public static final List<Subject> SUBJECTS =
      Stream.concat(
              Arrays.stream(Algorithm.values())
                  .map(list -> Subject.of(new ListConfiguration(list, list.defaultSearch()))),
              Subject.maps().stream())
          .toList();

  /** The maps that are trees of blocks. */
  static final List<Subject> TREES =
      Subject.maps().stream().filter(map -> map.type().usesBlocks()).toList();

  /** Those and a list. With no map of release 1.0 in a pool, opening leaves the sweep for later. */
  private static final List<Subject> TREES_AND_LIST =
      Stream.concat(TREES.stream(), Stream.of(SUBJECTS.getFirst())).toList();

  /** The keys of a tree that has a branch lie below this. */
  static final int TREE_KEY_RANGE = 256;

  /** For each allocator, a clean pool and one that was left in the middle of updates. */
  static List<Specimen> all(long seed, BiFunction<String, SplittableRandom, Path> builder) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Specimen> all = new ArrayList<>();
    for (String allocator : TempPools.ALLOCATORS) {
      Path pool = builder.apply(allocator, random);
      all.add(new Specimen("a clean " + allocator + " pool", PoolBytes.read(pool)));
      all.add(new Specimen("a crashed " + allocator + " pool", crash(pool, random)));
    }
    return all;
  }

  /** Makes a clean pool with one structure of every type, and removed nodes among the live ones. */
  static Path build(TempPools pools, String allocator, SplittableRandom random) {
    Path pool = create(pools, allocator, SUBJECTS, random);
    try (Store store = Store.open(pool, TempPools.FAST)) {
      update(store, 2 * KEY_RANGE, random);
    }
    return pool;
  }

  /**
   * Makes a clean pool whose trees have a branch, dead slots, and blocks that they have given up.
   */
  static Path buildTrees(TempPools pools, String allocator, SplittableRandom random) {
    Path pool = create(pools, allocator, TREES_AND_LIST, random);
    try (Store store = Store.open(pool, TempPools.FAST)) {
      for (long key = KEY_RANGE; key < TREE_KEY_RANGE; key++) {
        for (Subject tree : TREES) {
          tree.open(store).add(key, key % KEY_RANGE);
        }
      }
      update(store, KEY_RANGE, random);
    }
    return pool;
  }

  /** Makes a pool with empty structures. */
  static Path create(
      TempPools pools, String allocator, List<Subject> subjects, SplittableRandom random) {
    Path pool = pools.newPath();
    try (Store store = Store.create(pool, TempPools.FAST.fixedSize(SIZE).allocator(allocator))) {
      subjects.forEach(subject -> subject.open(store));
    }
    // The hash keys are all that is random in a pool, and those of empty maps are free to change.
    PoolBytes.edit(
        pool,
        bytes -> {
          for (long entry : bytes.entries().toArray()) {
            bytes.set(entry + PoolBytes.SEED, random.nextLong());
            bytes.set(entry + PoolBytes.SEED + Long.BYTES, random.nextLong());
            bytes.resealEntry(entry);
          }
        });
    return pool;
  }

  /** For each allocator, a pool whose log has batches that wrap round, and staged records. */
  static List<Specimen> logged(TempPools pools, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Specimen> all = new ArrayList<>();
    for (String allocator : TempPools.ALLOCATORS) {
      Path pool = build(pools, allocator, random);
      try (Store store = Store.open(pool, TempPools.UNHURRIED)) {
        for (int batch = 0; batch < 5; batch++) {
          update(store, 2, random);
          store.sync();
        }
        update(store, 2, random);
        LogBytes log = LogBytes.read(pool).compact(random.nextLong(), random.nextInt(1 << 20));
        all.add(new Specimen("a " + allocator + " pool with a log", log.bytes()));
      }
    }
    return all;
  }

  /** Adds a key to every structure or removes one from it, this many times. */
  static void update(Store store, int rounds, SplittableRandom random) {
    List<Table> tables = subjectsOf(store).map(subject -> subject.open(store)).toList();
    for (int round = 0; round < rounds; round++) {
      for (Table table : tables) {
        long key = random.nextInt(KEY_RANGE);
        if (random.nextInt(3) == 0) {
          table.remove(key);
        } else {
          table.add(key, 1000 + key);
        }
      }
    }
  }

  /** The entries of each of the {@link #SUBJECTS} that a store has, by its name. */
  public static Map<String, Map<Long, Long>> contents(Store store) {
    Map<String, Map<Long, Long>> contents = new TreeMap<>();
    subjectsOf(store)
        .forEach(subject -> contents.put(subject.name(), subject.open(store).contents()));
    return contents;
  }

  /** The same for a pool that is not open. */
  static Map<String, Map<Long, Long>> contents(Path pool) {
    try (Store store = Store.open(pool, TempPools.FAST)) {
      return contents(store);
    }
  }

  /**
   * The same for what salvage makes of a pool, which must be sound and leave the pool as it was.
   */
  static Map<String, Map<Long, Long>> salvaged(TempPools pools, Path pool) {
    byte[] before = PoolBytes.read(pool).array();
    Path copy = pools.newPath();
    assertThat(Store.salvage(pool, copy)).containsAll(Store.check(pool));
    assertThat(Arrays.mismatch(PoolBytes.read(pool).array(), before)).isNegative();
    TempPools.assertSound(copy);
    return contents(copy);
  }

  private static Stream<Subject> subjectsOf(Store store) {
    List<String> names = store.structures().stream().map(StructureInfo::name).toList();
    return SUBJECTS.stream().filter(subject -> names.contains(subject.name()));
  }

  /** Abandons an update of each structure at a flush, and returns the pool as that leaves it. */
  static PoolBytes crash(Path pool, SplittableRandom random) {
    MappedMedium medium = MappedMedium.open(pool, Durability.PROCESS, SIZE);
    int[] flushesLeft = {0};
    Memory memory =
        new ForwardingMemory(medium.pool()) {
          @Override
          public void flush(long offset) {
            flushesLeft[0]--;
            if (flushesLeft[0] == 0) {
              throw new CancellationException();
            }
          }
        };
    try (Engine engine = Recovery.open(new ForwardingMedium(medium, memory), SIZE)) {
      for (CatalogEntry entry : engine.entries()) {
        Structure structure = engine.find(entry.name()).structure();
        flushesLeft[0] = random.nextInt(1, 8);
        updateUntilAbandoned(structure, random);
      }
      return PoolBytes.read(pool);
    }
  }

  private static void updateUntilAbandoned(Structure structure, SplittableRandom random) {
    try {
      while (true) {
        long key = random.nextInt(KEY_RANGE);
        Op op = random.nextBoolean() ? Op.INSERT : Op.REMOVE;
        if (structure instanceof ByteMap map) {
          byte[] value = op.adds() ? PaddedLongs.VALUES.encode(1000 + key) : null;
          map.update(op, PaddedLongs.KEYS.encode(key), null, value, false);
        } else {
          ((LongStructure) structure).hits(op, key, 1000 + key);
        }
      }
    } catch (CancellationException e) {
      // That was the crash.
    }
  }
}
