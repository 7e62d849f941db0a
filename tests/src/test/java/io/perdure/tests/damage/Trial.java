package io.perdure.tests.damage;

import static java.util.stream.Collectors.toMap;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Takes one damaged pool through check, salvage, opening, reads, updates, drops and closing. Each
 * step must work or throw a {@link PerdureException}. If check finds nothing, each must work, and
 * leave a pool in which check again finds nothing. Where damage is confined to one structure, the
 * others must keep their entries and stay sound, whatever is done to that one.
 */
final class Trial {
  /** How far a damaged pool got. */
  enum Outcome {
    /** Check refused it as no pool of this version. */
    UNREADABLE,
    /** Opening refused it. */
    REFUSED,
    /** It opened, and an operation reported the damage. */
    CAUGHT_IN_USE,
    /** Only check reported the damage. */
    CAUGHT_BY_CHECK,
    /** It is a sound pool, though maybe of other contents. */
    SOUND
  }

  /** The byte map of release 1.0 has no checksums, and so returns damaged bytes. */
  private record Lenient(Codec<Long> codec) implements Codec<Long> {
    @Override
    public byte[] encode(Long number) {
      return codec.encode(number);
    }

    @Override
    public Long decode(byte[] bytes) {
      return ByteBuffer.wrap(Arrays.copyOf(bytes, Long.BYTES)).getLong();
    }
  }

  private final Path pool;
  private final Path copy;
  private final SplittableRandom random;

  /** What each structure must hold that the damage has spared. */
  private final Map<String, Map<Long, Long>> spared = new TreeMap<>();

  private Optional<String> onlyVictim = Optional.empty();
  private boolean sound;
  private int refusals;

  Trial(Path pool, Path copy, SplittableRandom random) {
    this.pool = pool;
    this.copy = copy;
    this.random = random;
  }

  Outcome run(Mutant mutant) throws IOException {
    PoolBytes damaged = mutant.bytes;
    onlyVictim = mutant.onlyVictim();
    damaged.write(pool);
    Files.deleteIfExists(copy);
    boolean readable = works(this::check);
    require(
        works(() -> Store.salvage(pool, copy)) == readable, "only one of check and salvage ran");
    require(
        Arrays.equals(Files.readAllBytes(pool), damaged.array()), "inspection changed the pool");
    require(Files.exists(copy) == readable, "salvage failed and left a copy, or the reverse");
    if (readable) {
      TempPools.assertSound(copy);
    }

    boolean opened = use();
    require(opened || onlyVictim.isEmpty(), "damage to one tree kept the pool from opening");
    boolean caughtInUse = refusals > 0;
    if (opened) {
      works(this::checkAfterUse);
      works(
          () -> {
            try (Store store = Store.open(pool, TempPools.FAST.maxSize(Specimen.SIZE))) {
              compareSpared(store);
            }
          });
    }
    byte[] margin = margin(PoolBytes.read(pool));
    // The end of a log cuts the file, and so does compacting a pool whose size is no longer fixed.
    boolean wasCut =
        margin.length == 0 && (damaged.hasLog() || (opened && damaged.get(PoolBytes.FIXED) == 0));
    require(wasCut || Arrays.equals(margin(damaged), margin), "a write went outside");

    if (!opened) {
      return readable ? Outcome.REFUSED : Outcome.UNREADABLE;
    }
    return sound ? Outcome.SOUND : caughtInUse ? Outcome.CAUGHT_IN_USE : Outcome.CAUGHT_BY_CHECK;
  }

  private void check() {
    List<String> findings = Store.check(pool);
    for (String finding : findings) {
      require(
          finding.matches(".*(offsets? -?\\d|truncated|lost pages).*"), "no place in: " + finding);
    }
    sound = findings.isEmpty();
  }

  private void checkAfterUse() {
    for (String finding : Store.check(pool)) {
      require(!sound, "use damaged a sound pool: " + finding);
      require(
          spared.keySet().stream().noneMatch(name -> finding.contains("'" + name + "'")),
          "damage has spread: " + finding);
    }
  }

  private boolean use() {
    List<Store> opened = new ArrayList<>();
    if (!works(() -> opened.add(Store.open(pool, TempPools.FAST.maxSize(Specimen.SIZE))))) {
      return false;
    }
    Store store = opened.getFirst();
    try {
      if (sound) {
        compareWithCopy(store);
      }
      for (StructureInfo info : store.structures()) {
        if (onlyVictim.isPresent() && !onlyVictim.get().equals(info.name())) {
          spared.put(info.name(), open(store, info).contents());
        }
      }
      List<StructureInfo> suspects =
          store.structures().stream().filter(info -> !spared.containsKey(info.name())).toList();
      for (StructureInfo info : suspects) {
        works(() -> exercise(store, info));
      }
      works(store.recovery()::keys);
      if (random.nextInt(4) == 0) {
        works(store::compact);
      }
      works(() -> store.hashMap("new").put(1, 1));
      works(store::statistics);
      for (StructureInfo info : suspects) {
        if (random.nextInt(4) == 0) {
          require(store.drop(info.name()), "a structure could not be dropped");
        }
      }
      addToSpared(store);
      compareSpared(store);
    } finally {
      works(store::close);
    }
    return true;
  }

  private void compareWithCopy(Store store) {
    try (Store salvaged = Store.open(copy, TempPools.FAST)) {
      for (StructureInfo info : store.structures()) {
        Set<Map.Entry<Long, Long>> entries = read(open(store, info));
        // After a crash, an erased root looks like that of a new map. Salvage still finds the
        // leaves.
        boolean mayBeErased =
            entries.isEmpty() && isTree(store, info) && store.recovery().recovered();
        require(
            mayBeErased || entries.equals(read(open(salvaged, info))),
            "salvage and opening disagree on a sound pool");
      }
    }
  }

  /** Makes the spared structures take space, which the damaged one must then leave alone. */
  private void addToSpared(Store store) {
    for (StructureInfo info : store.structures()) {
      Map<Long, Long> entries = spared.get(info.name());
      for (int left = entries == null ? 0 : 8; left > 0; left--) {
        long key = random.nextInt(1 << 20);
        if (!entries.containsKey(key) && works(() -> open(store, info).add(key, 1))) {
          entries.put(key, 1L);
        }
      }
    }
  }

  private void compareSpared(Store store) {
    for (StructureInfo info : store.structures()) {
      Map<Long, Long> entries = spared.get(info.name());
      if (entries != null) {
        require(
            works(() -> require(open(store, info).contents().equals(entries), info + " changed")),
            "damage has spread to " + info.name());
      }
    }
  }

  private void exercise(Store store, StructureInfo info) {
    Table table = open(store, info);
    // A scan or a count meets more of the damage, so sometimes the updates come first.
    if (random.nextBoolean()) {
      works(() -> read(table));
      works(table::size);
    }
    int range = isTree(store, info) ? Specimen.TREE_KEY_RANGE : Specimen.KEY_RANGE;
    for (int step = 0; step < Specimen.KEY_RANGE; step++) {
      long key = random.nextInt(-1, range + 1);
      works(() -> table.getOrDefault(key, 0));
      works(() -> require(table.add(key, key) || table.remove(key) || !sound, "a key is stuck"));
    }
    for (int step = 0; step < (spared.isEmpty() ? 1 : 4) && info.algorithm().isEmpty(); step++) {
      addToSpared(store);
      works(() -> exerciseInBulk(store, info, table.asMap(), random.nextInt(range)));
    }
    works(() -> read(table));
    works(table::size);
  }

  private void exerciseInBulk(Store store, StructureInfo info, Map<Long, Long> map, long key) {
    long end = key + random.nextInt(Specimen.KEY_RANGE * 2);
    NavigableMap<Long, Long> sorted =
        info.kind() == StructureInfo.Kind.ORDERED
            ? store.orderedMap(info.name()).asNavigableMap()
            : map instanceof NavigableMap<Long, Long> navigable ? navigable : null;
    if (sorted != null) {
      works(() -> sorted.headMap(end, true).descendingMap().forEach((_, _) -> {}));
      works(() -> sorted.floorEntry(key));
      works(() -> sorted.higherEntry(key));
      works(sorted::pollLastEntry);
    }
    switch (random.nextInt(6)) {
      case 0 -> map.clear();
      case 1, 2 -> (sorted == null ? map : sorted.subMap(key, end)).clear();
      default -> map.putAll(LongStream.range(key, end).boxed().collect(toMap(k -> k, _ -> 1L)));
    }
  }

  private static boolean isTree(Store store, StructureInfo info) {
    return StoreAccess.typeOf(store, info.name()).orElseThrow().usesBlocks();
  }

  private static Set<Map.Entry<Long, Long>> read(Table table) {
    Set<Map.Entry<Long, Long>> entries = new HashSet<>();
    table.iterator().forEachRemaining(entries::add);
    return entries;
  }

  private Table open(Store store, StructureInfo info) {
    String name = info.name();
    return switch (info.kind()) {
      case HASH -> Table.of(store.hashMap(name));
      case ORDERED -> Table.of(store.orderedMap(name));
      case BYTES ->
          Table.of(
              isTree(store, info)
                  ? store.map(name, PaddedLongs.KEYS, PaddedLongs.VALUES)
                  : store.map(
                      name, new Lenient(PaddedLongs.KEYS), new Lenient(PaddedLongs.VALUES)));
      case SORTED -> Table.of(store.sortedMap(name, PaddedLongs.KEYS, PaddedLongs.VALUES));
      case LIST -> {
        Algorithm list = info.algorithm().orElseThrow();
        Search any = List.of(Search.values()).get(random.nextInt(Search.values().length));
        yield Table.of(
            store.list(name, list, list.hasSearchVariants() ? any : list.defaultSearch()));
      }
    };
  }

  private boolean works(Runnable step) {
    try {
      step.run();
      return true;
    } catch (PerdureException e) {
      if (sound && e instanceof DamagedPoolException) {
        throw new AssertionError("check missed damage that shows later", e);
      }
      require(e.getMessage().lines().count() == 1, "a message is not one line");
      refusals++;
      return false;
    }
  }

  private static byte[] margin(PoolBytes bytes) {
    int length = bytes.array().length;
    return Arrays.copyOfRange(bytes.array(), Math.min(length, Specimen.SIZE), length);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
