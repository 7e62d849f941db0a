package io.perdure.tests.dax;

import static io.perdure.tests.dax.Checks.equal;
import static io.perdure.tests.dax.Checks.ok;
import static io.perdure.tests.dax.Checks.refused;
import static io.perdure.tests.dax.Checks.sound;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolInUseException;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;

/** What scripts/test-dax runs inside its guest: one step for each boot. */
public final class Guest {
  private static final Path DEVICE = Place.DEVDAX.pool();
  private static final Path BACKUP = Place.FSDAX.file("backup.pool");
  private static final List<Place> FILE_SYSTEMS = List.of(Place.FSDAX, Place.DISK);
  private static final int BLOBS = 10;
  private static final int PROCESS_KEYS = 100;

  /** Keeps stores in use until the kill. One that nothing could reach would be synced. */
  private static final List<DurableLongMap> IN_USE = new ArrayList<>();

  private Guest() {}

  public static void main(String[] args) throws Exception {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, e) -> {
          System.out.println("FAILED in " + thread.getName());
          e.printStackTrace(System.out);
          Runtime.getRuntime().halt(1);
        });
    switch (args[0]) {
      case "create" -> create();
      case "overwrite" -> overwrite(new Workload(args[1]));
      case "verify" -> verify(new Workload(args[1]));
      case "intrude" -> {
        intrude();
        return;
      }
      default -> throw new IllegalArgumentException("there is no step named " + args[0]);
    }
    System.out.println("ready to be killed");
    new CountDownLatch(1).await();
  }

  /** The first boot, on blank devices. */
  private static void create() throws IOException, InterruptedException {
    refused(PerdureException.class, "blank", () -> Store.open(DEVICE));
    Map<Place, Store> stores = new EnumMap<>(Place.class);
    for (Place place : Place.values()) {
      Store.openOrCreate(place.pool()).close();
      sound(place.pool());
      checkMemory(place, false);
      checkBuffered(place);
      stores.put(place, checkMode(place, Store.open(place.pool())));
    }

    intrude();
    Process other = new ProcessBuilder(sameCommand("intrude")).inheritIO().start();
    equal(0, other.waitFor(), "the second opener's status");
    ok("a second opener is refused, in this process and in another");

    refused(PerdureException.class, "cannot grow", () -> stores.get(Place.DEVDAX).grow(1L << 30));
    growByItself(stores.get(Place.FSDAX));
    for (Place place : FILE_SYSTEMS) {
      StoreOptions options = StoreOptions.defaults().durability(Durability.PROCESS);
      DurableLongMap map = Store.create(place.file("process.pool"), options).hashMap("map");
      IN_USE.add(map);
      for (long key = 0; key < PROCESS_KEYS; key++) {
        map.put(key, -key);
      }
    }

    Workload.start(stores, 0);
    stores.get(Place.FSDAX).grow(40L << 20);
    ok("fsdax: the pool grows on request while it is written; devdax refuses");
  }

  /** The second boot, under eADR: recovers, then starts again on new pools. */
  private static void overwrite(Workload before) throws IOException, InterruptedException {
    recoverAll(before, 0);
    try (Store store = Store.open(Place.FSDAX.pool())) {
      equal(40L << 20, store.statistics().poolBytes(), "the grown pool's size");
      for (int i = 0; i < BLOBS; i++) {
        equal(true, Arrays.equals(blob(i), blobs(store).get("blob" + i)), "blob " + i);
      }
      ok("fsdax: the growth and the values in the new space survived");
    }
    FILE_SYSTEMS.forEach(Guest::salvageProcessPool);
    try (Store store = Store.open(DEVICE)) {
      store.backup(BACKUP);
    }
    sound(BACKUP);
    try (Store copy = Store.open(BACKUP)) {
      before.verify(Place.DEVDAX, 0, copy);
      refused(PerdureException.class, "copy to a file", () -> copy.backup(DEVICE));
    }
    ok("devdax: its backup is sound and holds every acknowledged update");

    refused(PerdureException.class, "already holds a pool", () -> Store.create(DEVICE));
    try (Store store = Store.openOrCreate(DEVICE, StoreOptions.defaults().overwriteDevice())) {
      before.verify(Place.DEVDAX, 0, store);
      plantOldNodes(store);
    }
    ok("devdax: a new pool is refused unless told to overwrite, and the old one is intact");

    Map<Place, Store> stores = new EnumMap<>(Place.class);
    for (Place place : Place.values()) {
      checkMemory(place, true);
      if (place != Place.DEVDAX) {
        Files.delete(place.pool());
      }
      Store store = Store.create(place.pool(), StoreOptions.defaults().overwriteDevice());
      equal(List.of(), store.structures(), "the structures of the new pool");
      stores.put(place, checkMode(place, store));
    }
    Workload.start(stores, 1);
  }

  /** The third boot. The new pool on the device has the old one's names and structure ids. */
  private static void verify(Workload before) throws IOException {
    recoverAll(before, 1);
    ok("devdax: no node of the overwritten pool came back in a scanning recovery");
    Commands.tryOnDevice();
  }

  private static void intrude() {
    for (Place place : Place.values()) {
      refused(PoolInUseException.class, "in use", () -> Store.open(place.pool()));
      refused(PoolInUseException.class, "in use", () -> Store.check(place.pool()));
    }
    StoreOptions overwrite = StoreOptions.defaults().overwriteDevice();
    refused(PoolInUseException.class, "in use", () -> Store.create(DEVICE, overwrite));
  }

  private static List<String> sameCommand(String step) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "--enable-native-access=ALL-UNNAMED",
        "-XX:TieredStopAtLevel=1",
        "-cp",
        System.getProperty("java.class.path"),
        Guest.class.getName(),
        step);
  }

  private static Store checkMode(Place place, Store store) {
    equal(place.automatic(), store.durability(), "auto on " + place);
    ok("%s: auto chooses %s".formatted(place, store.durability()));
    return store;
  }

  private static void checkMemory(Place place, boolean eadr) {
    if (place == Place.DISK) {
      return;
    }
    StoreOptions sync = StoreOptions.defaults().durability(Durability.SYNC);
    refused(PerdureException.class, "use auto", () -> Store.open(place.pool(), sync));
    try (MappedMedium medium = MappedMedium.open(place.pool(), Durability.AUTO, 0)) {
      String expected = "persistent memory (" + place + ")" + (eadr ? ", eADR" : "");
      equal(expected, medium.describe(), "the kind of memory");
      ok("%s: it is %s, and refuses sync".formatted(place, expected));
    }
  }

  /** On persistent memory there is nothing to buffer. */
  private static void checkBuffered(Place place) {
    Durability expected = place == Place.DISK ? Durability.BUFFERED : Durability.PMEM;
    StoreOptions buffered = StoreOptions.defaults().durability(Durability.BUFFERED);
    try (Store store = Store.open(place.pool(), buffered)) {
      equal(expected, store.durability(), "buffered on " + place);
      store.hashMap("buffered").put(1, 2);
      store.sync();
    }
    // In process mode sync() has work to do, which on devdax no system call can do for it.
    StoreOptions process = StoreOptions.defaults().durability(Durability.PROCESS);
    try (Store store = Store.open(place.pool(), process)) {
      equal(2L, store.hashMap("buffered").getOrDefault(1, 0), "the synced value");
      store.drop("buffered");
      store.sync();
    }
    ok("%s: buffered is %s, and sync() works in it and in process mode".formatted(place, expected));
  }

  private static void recoverAll(Workload before, int generation) {
    for (Place place : Place.values()) {
      sound(place.pool());
      StoreOptions readOnly = StoreOptions.defaults().readOnly();
      try (Store first = Store.open(place.pool(), readOnly);
          Store second = Store.open(place.pool(), readOnly)) {
        equal(true, second.recovery().recovered(), "whether a reader recovered " + place);
        long updates = before.verify(place, generation, first);
        ok("%s: one of two readers sees all %d acknowledged updates".formatted(place, updates));
      }
      try (Store store = Store.open(place.pool())) {
        equal(true, store.recovery().recovered(), "whether " + place + " was recovered");
        long updates = before.verify(place, generation, store);
        ok("%s: all %d acknowledged updates survived the kill".formatted(place, updates));
      }
      sound(place.pool());
      try (Store store = Store.open(place.pool())) {
        equal(false, store.recovery().recovered(), "whether " + place + " was recovered again");
        before.verify(place, generation, store);
      }
      ok("%s: the pool is sound before and after recovery, and then opens clean".formatted(place));
    }
  }

  private static void growByItself(Store store) {
    long before = store.statistics().poolBytes();
    for (int i = 0; i < BLOBS; i++) {
      blobs(store).put("blob" + i, blob(i));
    }
    long after = store.statistics().poolBytes();
    equal(true, after > before, "whether the pool grew");
    ok("fsdax: the pool grew by itself from %d to %d bytes".formatted(before, after));
  }

  /** Leaves live nodes of every structure in more chunks than the next pool's writers will use. */
  private static void plantOldNodes(Store store) {
    List<LongMapView> views = LongMapView.allIn(store);
    for (long key = -1; key >= -500; key--) {
      for (LongMapView view : views) {
        view.put().accept(key, 1L);
      }
    }
  }

  private static void salvageProcessPool(Place place) {
    Path pool = place.file("process.pool");
    Path copy = place.file("salvaged.pool");
    refused(PerdureException.class, "may have lost pages", () -> Store.open(pool));
    Store.salvage(pool, copy);
    sound(copy);
    try (Store store = Store.open(copy)) {
      DurableLongMap map = store.hashMap("map");
      map.asMap().forEach((key, value) -> equal(-key, value, "the salvaged value"));
      // Only a page cache can lose what was stored: the emulated NVDIMM keeps it all.
      if (place == Place.FSDAX) {
        equal((long) PROCESS_KEYS, map.size(), "the salvaged keys");
      }
      ok(
          "%s: a process-mode pool of the earlier boot is refused; salvage finds %d of %d keys"
              .formatted(place, map.size(), PROCESS_KEYS));
    }
  }

  private static Map<String, byte[]> blobs(Store store) {
    return store.map("blobs", Codec.string(), Codec.bytes());
  }

  private static byte[] blob(int index) {
    byte[] blob = new byte[1 << 20];
    new SplittableRandom(index).nextBytes(blob);
    return blob;
  }
}
