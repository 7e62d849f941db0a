package io.perdure.tests.damage;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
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
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Takes one damaged pool through check, salvage, opening, reads, updates, drops and closing. Each
 * step must work or throw a {@link PerdureException}. If check finds nothing, each must work, and
 * leave a pool in which check again finds nothing.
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

  /** Damage to the bytes of a key or value is no business of the store's. */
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
  private boolean sound;
  private int refusals;

  Trial(Path pool, Path copy, SplittableRandom random) {
    this.pool = pool;
    this.copy = copy;
    this.random = random;
  }

  Outcome run(PoolBytes damaged) throws IOException {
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
    boolean caughtInUse = refusals > 0;
    if (opened) {
      works(() -> require(Store.check(pool).isEmpty() || !sound, "use damaged a sound pool"));
      works(() -> Store.open(pool, TempPools.FAST.maxSize(Specimen.SIZE)).close());
    }
    byte[] margin = margin(PoolBytes.read(pool));
    boolean lostItsLog = damaged.hasLog() && margin.length == 0;
    require(lostItsLog || Arrays.equals(margin(damaged), margin), "a write went outside");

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
        works(() -> exercise(open(store, info)));
      }
      works(() -> store.hashMap("new").put(1, 1));
      works(store::statistics);
      for (StructureInfo info : store.structures()) {
        if (random.nextInt(4) == 0) {
          require(store.drop(info.name()), "a structure could not be dropped");
        }
      }
    } finally {
      works(store::close);
    }
    return true;
  }

  private void compareWithCopy(Store store) {
    try (Store salvaged = Store.open(copy, TempPools.FAST)) {
      for (StructureInfo info : store.structures()) {
        require(
            read(open(store, info)).equals(read(open(salvaged, info))),
            "salvage and opening disagree on a sound pool");
      }
    }
  }

  private void exercise(Table table) {
    works(() -> read(table));
    works(table::size);
    for (int step = 0; step < Specimen.KEY_RANGE; step++) {
      long key = random.nextInt(-1, Specimen.KEY_RANGE + 1);
      works(() -> table.getOrDefault(key, 0));
      works(() -> require(table.add(key, key) || table.remove(key) || !sound, "a key is stuck"));
    }
    works(() -> read(table));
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
          Table.of(store.map(name, new Lenient(PaddedLongs.KEYS), new Lenient(PaddedLongs.VALUES)));
      case SORTED ->
          Table.of(
              store.sortedMap(
                  name, new Lenient(PaddedLongs.KEYS), new Lenient(PaddedLongs.VALUES)));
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
