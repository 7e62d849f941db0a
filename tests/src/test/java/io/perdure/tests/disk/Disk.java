package io.perdure.tests.disk;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.bindings.Libc;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * A real file system in an image file. The image is the disk: what the file system has written to
 * it survives a power cut, and what is only in its page cache does not.
 */
final class Disk implements AutoCloseable {
  /** A file system, with how it is made and mounted. */
  enum Kind {
    // Without commit=300 the journal would make durable, by chance, what a pool fails to sync.
    EXT4("loop,commit=300", "mkfs.ext4", "-qF", "-b4096", "-m0", "-Elazy_itable_init=0"),
    XFS("loop", "mkfs.xfs", "-qf"),
    /** Without extents, as on ext3, there is no {@code fallocate}. */
    EXT4_WITHOUT_FALLOCATE("loop", "mkfs.ext4", "-qF", "-b4096", "-O^extent,^64bit");

    private final String options;

    @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
    private final List<String> make;

    Kind(String options, String... make) {
      this.options = options;
      this.make = List.of(make);
    }
  }

  /** Wait for earlier writes, write, and wait again. */
  private static final int WRITE_AND_WAIT = 7;

  @SuppressWarnings("restricted")
  private static final MethodHandle SYNC_FILE_RANGE =
      Linker.nativeLinker()
          .downcallHandle(
              Linker.nativeLinker().defaultLookup().find("sync_file_range").orElseThrow(),
              FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));

  private final Kind kind;
  private final Path folder;
  private final Path image;
  private final Path atCut;
  private final Path mount;

  /** Makes and mounts a file system of a gibibyte, in an empty folder. */
  Disk(Kind kind, Path folder) throws IOException {
    this.kind = kind;
    this.folder = folder;
    this.image = folder.resolve("image");
    this.atCut = folder.resolve("image at the cut");
    this.mount = Files.createDirectory(folder.resolve("mount"));
    run("truncate", "-s", "1G", image);
    run(Stream.concat(kind.make.stream(), Stream.of(image)).toArray());
    mount();
  }

  /** A path on this disk. */
  Path path(String name) {
    return mount.resolve(name);
  }

  /** A path that nothing that happens to this disk affects. */
  Path elsewhere(String name) {
    return folder.resolve(name);
  }

  /** Makes every write fail until {@link #repair}. */
  void fail() {
    run("chattr", "+i", image);
  }

  void repair() {
    run("chattr", "-i", image);
  }

  /** Writes out everything that is cached. */
  void sync() {
    run("sync", "--file-system", mount);
  }

  /** Writes random parts of a file out, as the kernel does when it likes. */
  void writeBack(Path file, RandomGenerator random) throws Throwable {
    int descriptor = Libc.open(file, false);
    try {
      for (int ranges = random.nextInt(200); ranges > 0; ranges--) {
        long from = random.nextLong(Files.size(file));
        long bytes = 1L << random.nextInt(17);
        assertThat((int) SYNC_FILE_RANGE.invokeExact(descriptor, from, bytes, WRITE_AND_WAIT))
            .isZero();
      }
    } finally {
      Libc.close(descriptor);
    }
  }

  /** Cuts the power now, runs what it takes to let go of the disk's files, and starts again. */
  void cutPower(Runnable letGo) throws IOException {
    // So that no write of the kernel's own lands in the middle of the copy.
    fail();
    run("cp", "--sparse=always", image, atCut);
    repair();
    try {
      letGo.run();
    } finally {
      run("umount", mount);
      Files.delete(image);
      Files.move(atCut, image);
      mount();
    }
  }

  /** Unmounts in good order and mounts again, which empties the cache. */
  void remount() {
    run("umount", mount);
    mount();
  }

  @Override
  public void close() {
    repair();
    // A trial that has failed may still have a pool open.
    run("umount", "--lazy", mount);
    run("rm", "-r", "--one-file-system", folder);
  }

  /** Runs a command, and fails unless it succeeds. */
  static void run(Object... words) {
    List<String> command = Arrays.stream(words).map(String::valueOf).toList();
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.onExit().join().exitValue()).as("%s: %s", command, output).isZero();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void mount() {
    run("mount", "-o", kind.options, image, mount);
  }
}
