package io.perdure.tests.hard;

import static io.perdure.tests.support.TempPools.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Disks that are full, read-only or tampered with, and pools that are very large. */
class StorageTest {
  private static final long MIB = 1 << 20;
  private static final long GIB = 1 << 30;

  @TempDir Path folder;

  @Test
  void fullDisk() {
    Scenario.pass(Faults.wrapper(), FullDisk.class, folder);
  }

  static class FullDisk extends Scenario {
    @Override
    void run(Path folder) {
      Faults.limitDisk(10 * MIB);
      Filling filling = fillTenMebibytes(folder);

      Path pool = folder.resolve("pool");
      try (Store store = Store.open(pool, FAST)) {
        Faults.limitDisk(9 * MIB);
        assertNoSpace(() -> store.backup(folder.resolve("copy")));
        assertThat(HostTools.names(folder)).containsExactly("pool");
      }
      // It has its blocks, so opening needs no room.
      try (Store store = Store.open(pool, FAST)) {
        filling.assertHeldBy(Subject.BYTES.open(store));
      }
    }
  }

  @Test
  void limitOnFileSize() {
    // In blocks of 512 bytes.
    List<String> limit = List.of("sh", "-c", "ulimit -f 20480 && exec \"$@\"", "sh");
    Scenario.pass(limit, SmallFiles.class, folder);
  }

  static class SmallFiles extends Scenario {
    @Override
    void run(Path folder) {
      fillTenMebibytes(folder);
    }
  }

  @Test
  void reallyFullDiskAndASparseCopy(@TempDir Path elsewhere) {
    Scenario.pass(
        HostTools.withTmpfs(folder, "size=10m"),
        SmallDisk.class,
        folder,
        "-Delsewhere=" + elsewhere);
  }

  static class SmallDisk extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      fillTenMebibytes(folder);
      Files.delete(folder.resolve("pool"));

      Path dense = folder.resolve("dense");
      byte[] value = new byte[20_000];
      value[10_000] = 1;
      try (Store store = Store.create(dense, FAST)) {
        store.map("bytes", Codec.string(), Codec.bytes()).put("key", value);
        store.hashMap("map").put(1, 2);
      }
      byte[] bytes = Files.readAllBytes(dense);
      Files.delete(dense);
      Path sparse = writeSparse(folder.resolve("sparse"), bytes);
      Path blank = writeSparse(folder.resolve("blank"), new byte[bytes.length]);
      Path ballast = folder.resolve("ballast");
      assertThatThrownBy(() -> Files.write(ballast, new byte[(int) (10 * MIB)]))
          .hasMessageContaining("No space left");
      assertNoSpace(() -> Store.open(sparse));
      // Reading a hole would allocate it.
      assertThat(Store.check(sparse)).isEmpty();
      Path salvaged = Path.of(System.getProperty("elsewhere"), "salvaged");
      assertThat(Store.salvage(sparse, salvaged)).isEmpty();
      try (Store store = Store.open(salvaged)) {
        assertThat(store.map("bytes", Codec.string(), Codec.bytes()).get("key")).isEqualTo(value);
      }
      assertThatThrownBy(() -> Store.open(blank)).hasMessageContaining("is blank");
      Files.delete(ballast);
      try (Store store = Store.open(sparse)) {
        assertThat(store.hashMap("map").get(1)).isEqualTo(2);
      }
    }
  }

  @Test
  void aFileSystemAndLibraryThatCannotAllocate() {
    Scenario.pass(Faults.wrapper(), NoFallocate.class, folder);
  }

  static class NoFallocate extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      Faults.lackFallocate();
      Path pool = folder.resolve("pool");
      try (Store store = Store.create(pool, FAST.fixedSize(MIB))) {
        store.hashMap("map").put(1, 2);
        store.grow(2 * MIB);
      }
      assertThat(pool).hasSize(2 * MIB);
      Path sparse = writeSparse(folder.resolve("sparse"), Files.readAllBytes(pool));
      try (Store store = Store.open(sparse, FAST)) {
        assertThat(store.hashMap("map").get(1)).isEqualTo(2);
        assertThat(allocatedBytes(sparse)).isGreaterThanOrEqualTo(2 * MIB);
      }
    }

    private static long allocatedBytes(Path file) {
      int descriptor = Libc.open(file, false);
      long bytes = Helper.allocatedBytes(descriptor);
      Libc.close(descriptor);
      return bytes;
    }
  }

  @Test
  void aSizeBeyondTheDiskIsRefusedWithoutFillingIt() throws IOException {
    long size = Files.getFileStore(folder).getTotalSpace() + 2 * GIB;
    assumeTrue(size < 1L << 44, "this disk holds any pool");
    assertThatThrownBy(() -> Store.create(folder.resolve("pool"), FAST.fixedSize(size)))
        .isInstanceOf(PoolFullException.class)
        .hasMessageContaining("and the disk has");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void readOnlyFileAndFolder() {
    Scenario.pass(Faults.wrapper(), ReadOnly.class, folder);
  }

  static class ReadOnly extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      Faults.obeyPermissions();
      Path locked = Files.createDirectory(folder.resolve("locked"));
      Path crashed = folder.resolve("crashed");
      Path pool = locked.resolve("pool");
      Store.create(pool).close();
      Files.setPosixFilePermissions(locked, PosixFilePermissions.fromString("r-x------"));

      // A pool that exists needs nothing from its folder.
      try (Store store = Store.openOrCreate(pool)) {
        store.hashMap("map").put(1, 2);
        store.grow(9 * MIB);
        assertDenied(() -> store.backup(locked.resolve("copy")));
        // This update is only in the log.
        store.hashMap("map").put(1, 3);
        Files.copy(pool, crashed);
      }
      assertDenied(() -> Store.openOrCreate(locked.resolve("new")));

      for (Path file : List.of(pool, crashed)) {
        Path copy = folder.resolve("copy of " + file.getFileName());
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r--------"));
        assertDenied(() -> Store.open(file));
        try (Store reader = Store.open(file, StoreOptions.defaults().readOnly())) {
          assertThat(reader.hashMap("map").get(1)).isEqualTo(3);
        }
        assertThat(Store.check(file)).isEmpty();
        assertThat(Store.salvage(file, copy)).isEmpty();
        try (Store store = Store.open(copy)) {
          assertThat(store.hashMap("map").get(1)).isEqualTo(3);
        }
      }
      assertThat(HostTools.names(locked)).containsExactly("pool");
      Files.setPosixFilePermissions(locked, PosixFilePermissions.fromString("rwx------"));
    }

    private static void assertDenied(Runnable action) {
      assertThatThrownBy(action::run)
          .isInstanceOf(PerdureException.class)
          .hasMessageContaining("must be writable");
    }
  }

  @Test
  void structuresBeyondFourGibibytes() {
    Scenario.pass(Faults.wrapper(), VeryLarge.class, folder, "-Xmx64m");
  }

  static class VeryLarge extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      Faults.keepSparse();
      Path pool = folder.resolve("pool");
      long[] acknowledged;
      try (Store store = Store.create(pool, FAST.maxSize(1L << 44))) {
        for (long size = GIB; size <= 5 * GIB; size += GIB) {
          store.grow(size);
        }
        // The chunks that came last are used first, and the first of them is at 4 GiB.
        Writers writers = new Writers(store);
        writers.await(300);
        writers.stop();
        acknowledged = writers.acknowledged();
      }
      try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "r")) {
        file.seek(4 * GIB + 65_536);
        assertThat(file.readLong()).as("the first catalog entry").isNotZero();
      }
      TempPools.assertSound(pool);
      try (Store store = Store.open(pool, FAST)) {
        assertThat(store.structures()).hasSameSizeAs(Specimen.SUBJECTS);
        assertThat(store.statistics().poolBytes()).isEqualTo(5 * GIB);
        Writers.assertHeld(store, acknowledged);
      }
    }
  }

  @Test
  void truncationWhileOpenFailsGrowingAndClosing() {
    Scenario.pass(List.of(), Truncated.class, folder);
  }

  static class Truncated extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      for (boolean grows : new boolean[] {false, true}) {
        Path pool = folder.resolve("pool " + grows);
        Store store = Store.create(pool, FAST);
        Table table = Subject.HASH.open(store);
        table.add(1, 2);
        try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "rw")) {
          file.setLength(4096);
        }
        if (grows) {
          assertThatThrownBy(() -> store.grow(9 * MIB)).hasMessageContaining("was truncated");
          assertThatThrownBy(() -> table.add(2, 3)).hasMessageContaining("was truncated");
        }
        assertThatThrownBy(store::close).hasMessageContaining("was truncated while it was open");
        assertThatThrownBy(() -> Store.open(pool)).hasMessageContaining("is truncated to 4096");
      }
    }
  }

  /** On a disk that has 10 MiB for it, makes a pool and fills it. */
  private static Filling fillTenMebibytes(Path folder) {
    Path pool = folder.resolve("pool");
    assertNoSpace(() -> Store.create(pool, FAST.fixedSize(11 * MIB)));
    assertThat(folder).isEmptyDirectory();

    Filling filling;
    try (Store store = Store.create(pool, FAST)) {
      assertNoSpace(() -> store.grow(11 * MIB));
      assertThat(pool).hasSize(8 * MIB);

      Table table = Subject.BYTES.open(store);
      filling = Filling.of(table);
      assertThat(filling.refusal()).hasMessageContaining("free some disk space");
      assertThat(pool.toFile().length()).isBetween(9 * MIB, 10 * MIB);
      assertThat(table.remove(-1)).isTrue();
      assertThat(table.add(-1, 0)).isTrue();
      filling.assertHeldBy(table);
    }
    TempPools.assertSound(pool);
    return filling;
  }

  /** Writes a file with a hole for each page of zeros. */
  private static Path writeSparse(Path path, byte[] bytes) throws IOException {
    byte[] zeros = new byte[4096];
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(bytes.length);
      for (int at = 0; at < bytes.length; at += zeros.length) {
        if (!Arrays.equals(bytes, at, at + zeros.length, zeros, 0, zeros.length)) {
          file.seek(at);
          file.write(bytes, at, zeros.length);
        }
      }
    }
    return path;
  }

  private static void assertNoSpace(Runnable action) {
    assertThatThrownBy(action::run)
        .isInstanceOf(PoolFullException.class)
        .hasMessageContaining("free some disk space");
  }
}
