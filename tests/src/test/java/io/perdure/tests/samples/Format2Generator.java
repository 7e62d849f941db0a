package io.perdure.tests.samples;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongMap;
import io.perdure.maps.blocks.Transactions;
import io.perdure.maps.blocks.TxView;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.hard.Staller;
import io.perdure.tests.samples.Format2Contents.Part;
import io.perdure.tests.samples.Format2Sample.State;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Writes the sample pools of format 2. They are never made again once that format is released.
 *
 * <pre>
 * scripts/test-main io.perdure.tests.samples.Format2Generator FOLDER
 * </pre>
 *
 * <p>No sample is left in use in {@code process} mode, since it would not open under another boot.
 * The file of an open pool is what the death of the process leaves.
 */
final class Format2Generator {
  private static final long BYTES = 1 << 20;

  private static final List<Part<?, ?>> IN_TRANSACTION =
      Format2Contents.MAPS.stream().filter(part -> part.subject().usesBlocks()).toList();

  private Format2Generator() {}

  /** Takes the folder to write to. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    try (TempPools pools = new TempPools()) {
      for (Format2Sample sample : Format2Sample.all()) {
        Path pool = pools.newPath();
        Path file = folder.resolve(sample.toString());
        build(pool, sample.allocator());
        if (sample.state().hasLog()) {
          updateInLog(pool, sample.state(), file);
        } else {
          updateInPlace(pool, sample.state(), file);
        }
      }
    }
  }

  /** Makes a closed pool that lacks only the last updates. With one allocator it is not fixed. */
  private static void build(Path pool, String allocator) {
    StoreOptions options = TempPools.FAST.allocator(allocator);
    try (Store store =
        Store.create(
            pool, allocator.equals("trace") ? options.maxSize(BYTES) : options.fixedSize(BYTES))) {
      // A dropped structure stays in the file too, and must not come back.
      store.hashMap("dropped").put(7, 7);
      store.hashMap(Format2Contents.EMPTY);
      for (Part<Long, Long> list : Format2Contents.LISTS) {
        list.before().forEach(list.subject().open(store)::add);
      }
      Format2Contents.MAPS.forEach(map -> fill(store, map));
      store.drop("dropped");
    }
  }

  private static <K, V> void fill(Store store, Part<K, V> part) {
    Map<K, V> map = part.open(store);
    Map<K, V> entries = part.before();
    IntStream.rangeClosed(0, part.size())
        .mapToObj(part.key())
        .filter(entries::containsKey)
        .forEach(key -> map.put(key, entries.get(key)));
  }

  private static void updateInLog(Path pool, State state, Path file) throws IOException {
    StoreOptions options =
        state == State.SYNC_LOG ? TempPools.in(Durability.SYNC) : TempPools.UNHURRIED;
    try (Store store = Store.open(pool, options.maxSize(BYTES))) {
      Format2Contents.MAPS.forEach(map -> update(store, map));
      store.sync();
      updateLists(store);
      SampleFiles.pack(pool, file);
    }
  }

  private static void updateInPlace(Path pool, State state, Path file) throws IOException {
    try (Store store = Store.open(pool, TempPools.FAST.maxSize(BYTES))) {
      updateLists(store);
      Format2Contents.MAPS.stream()
          .filter(map -> !IN_TRANSACTION.contains(map))
          .forEach(map -> update(store, map));
    }
    try (Engine engine = Staller.open(pool, Durability.SYNC)) {
      // Confirming a mark takes three steps, so the last mark stays tentative.
      List<String> stalls =
          switch (state) {
            case UNDECIDED -> Collections.nCopies(3 * 3 * IN_TRANSACTION.size(), "Commit.confirm");
            case DECIDED -> Collections.nCopies(12, "Marks.remove");
            default -> List.of();
          };
      Staller commit = Staller.start(() -> transact(engine), stalls.toArray(String[]::new));
      for (int stall = 1; stall < stalls.size(); stall++) {
        commit.goOn();
      }
      if (state != State.CLEAN) {
        SampleFiles.pack(pool, file);
      }
      commit.finish();
    }
    if (state == State.CLEAN) {
      SampleFiles.pack(pool, file);
    }
  }

  private static void updateLists(Store store) {
    for (Part<Long, Long> part : Format2Contents.LISTS) {
      Table list = part.subject().open(store);
      list.remove(part.key().apply(0));
      list.remove(part.key().apply(2));
      List.of(1, 2).forEach(i -> list.add(part.key().apply(i), part.value().apply(i)));
    }
  }

  private static <K, V> void update(Store store, Part<K, V> part) {
    Map<K, V> map = part.open(store);
    map.remove(part.key().apply(0));
    List.of(1, 2).forEach(i -> map.put(part.key().apply(i), part.value().apply(i)));
  }

  private static void transact(Engine engine) {
    Transactions.of(engine)
        .run(
            view -> {
              IN_TRANSACTION.forEach(part -> update(engine, view, part));
              return true;
            });
  }

  /** A thread can be stalled only in an engine, so this does the work of a {@code Transaction}. */
  private static <K, V> void update(Engine engine, TxView view, Part<K, V> part) {
    Object structure = engine.find(part.subject().name()).structure();
    for (int i : List.of(0, 1, 2)) {
      K key = part.key().apply(i);
      V value = part.value().apply(i);
      switch (structure) {
        case LongMap map when i == 0 -> view.remove(map, (Long) key);
        case LongMap map -> view.put(map, (Long) key, (Long) value);
        case ByteMap map when i == 0 -> view.remove(map, part.keys().encode(key));
        default ->
            view.put((ByteMap) structure, part.keys().encode(key), part.values().encode(value));
      }
    }
  }
}
