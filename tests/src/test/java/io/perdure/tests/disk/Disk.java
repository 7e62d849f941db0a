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
import java.util.function.Consumer;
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
    // A copy is mounted beside its original.
    XFS("loop,nouuid", "mkfs.xfs", "-qf"),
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

  /** The kernel's counts of the reads and writes of the loop device. */
  private Path counts;

  private boolean failing;

  /** Makes and mounts a file system of a gibibyte, in an empty folder. */
  Disk(Kind kind, Path folder) throws IOException {
    this(kind, folder, image -> format(kind, image));
  }

  private Disk(Kind kind, Path folder, Consumer<Path> makeImage) throws IOException {
    this.kind = kind;
    this.folder = folder;
    this.image = folder.resolve("image");
    this.atCut = folder.resolve("image at the cut");
    this.mount = Files.createDirectory(folder.resolve("mount"));
    makeImage.accept(image);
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
    failing = true;
  }

  void repair() {
    if (failing) {
      run("chattr", "-i", image);
      failing = false;
    }
  }

  /** Has XFS refuse everything until it is mounted again. */
  void shutDown() {
    run("xfs_io", "-x", "-c", "shutdown", mount);
  }

  /** Whether it takes no writes until it is mounted again, since its journal met a failure. */
  boolean hasGivenUp() {
    try {
      Files.delete(Files.createFile(path("probe")));
      return false;
    } catch (IOException e) {
      return true;
    }
  }

  /** Takes every free block, by allocating where it can, which leaves the image small. */
  void fill() {
    String script =
        ": >\"$0\"; for size in 64M 4M 256K 4K; do"
            + " while fallocate -o $(stat -c %s \"$0\") -l $size \"$0\"; do :; done;"
            + " done; ! cat /dev/zero >>\"$0\"";
    run("sh", "-c", script, path("ballast"));
  }

  /** Leaves only so much free, in the notation of {@code fallocate}. */
  void fillAllBut(String size) throws IOException {
    run("fallocate", "-l", size, path("spare"));
    fill();
    Files.delete(path("spare"));
    // A file system may free blocks late.
    remount();
  }

  /** Writes out everything that is cached. */
  void sync() {
    run("sync", "--file-system", mount);
  }

  /** Writes random parts of a file out, as the kernel does when it likes. */
  void writeBack(Path file, RandomGenerator random) throws Throwable {
    int descriptor = Libc.open(file, false);
    try {
      // A sync that is missing shows best if one of these two gets to the disk before the rest.
      for (long line : List.of(0L, Layout.ANCHOR)) {
        if (random.nextBoolean()) {
          writeBack(descriptor, line, 1);
        }
      }
      if (random.nextInt(3) == 0) {
        // The pool then gets ahead of its log as far as it can.
        writeBack(descriptor, 0, Layout.of(file).poolBytes());
      }
      for (int ranges = random.nextInt(1 << random.nextInt(9)); ranges > 0; ranges--) {
        writeBack(descriptor, random.nextLong(Files.size(file)), 1L << random.nextInt(17));
      }
    } finally {
      Libc.close(descriptor);
    }
  }

  /** Mounts what a power cut would leave now, and lets this disk go on. */
  Disk afterPowerCut() throws IOException {
    return new Disk(kind, Files.createTempDirectory(folder, "cut"), this::copyImage);
  }

  /** Cuts the power now, runs what it takes to let go of the disk's files, and starts again. */
  void cutPower(Runnable letGo) throws IOException {
    copyImage(atCut);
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

  /** Runs a command, fails unless it succeeds, and returns its output. */
  static String run(Object... words) {
    List<String> command = Arrays.stream(words).map(String::valueOf).toList();
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.onExit().join().exitValue()).as("%s: %s", command, output).isZero();
      return output;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void mount() {
    run("mount", "-o", kind.options, image, mount);
    counts = Path.of("/sys/dev/block", run("mountpoint", "--fs-devno", mount).strip(), "stat");
  }

  /** Copies the image, and again if a write of the kernel's own has landed in the middle. */
  private void copyImage(Path copy) {
    String before;
    do {
      before = writes();
      run("cp", "--sparse=always", image, copy);
    } while (!before.endsWith(" 0") || !before.equals(writes()));
  }

  /** How many writes have ended, and how many requests are under way. */
  private String writes() {
    try {
      String[] fields = Files.readString(counts).strip().split(" +", -1);
      assertThat(fields[4]).as("the writes in %s, which mounting makes", counts).isNotEqualTo("0");
      return fields[4] + " " + fields[8];
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void format(Kind kind, Path image) {
    run("truncate", "-s", "1G", image);
    run(Stream.concat(kind.make.stream(), Stream.of(image)).toArray());
  }

  private static void writeBack(int descriptor, long from, long bytes) throws Throwable {
    assertThat((int) SYNC_FILE_RANGE.invokeExact(descriptor, from, bytes, WRITE_AND_WAIT)).isZero();
  }
}
