package io.perdure.tests.disk;

import io.perdure.Durability;
import io.perdure.tests.disk.Disk.Kind;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** What {@code scripts/test-disk} runs. */
public final class Trials {
  /** Runs on a new disk, and throws if it fails. */
  private interface Trial {
    void run(Disk disk) throws Throwable;
  }

  private static final List<Durability> MODES = List.of(Durability.SYNC, Durability.BUFFERED);

  /** A pool tends to grow, and so does the time that a cut takes. Then a new one is made. */
  private static final int MOST_CUTS_PER_POOL = 32;

  private final Path work;
  private final Pattern chosen;

  /** Holds the images of the random cuts, which are copied too often for a real disk. */
  private final Path memory;

  private int passed;
  private int failed;

  private Trials(Path work, Pattern chosen) throws IOException {
    this.work = work;
    this.chosen = chosen;
    this.memory = Files.createDirectory(work.resolve("memory"));
    Disk.run("mount", "-t", "tmpfs", "tmpfs", memory);
  }

  /**
   * Takes an empty folder, the number of random power cuts in each mode on each file system, a
   * seed, and a pattern for the names of the trials to run.
   */
  public static void main(String[] arguments) throws IOException {
    Trials trials = new Trials(Path.of(arguments[0]), Pattern.compile(arguments[3]));
    SplittableRandom seeds = new SplittableRandom(Long.parseLong(arguments[2]));
    int cuts = Integer.parseInt(arguments[1]);
    for (Kind kind : List.of(Kind.EXT4, Kind.XFS)) {
      trials.runAll(kind);
      for (Durability mode : MODES) {
        trials.cutAtRandom(kind, mode, cuts, seeds);
        trials.cutSessionStore(kind, mode, cuts, seeds.split());
      }
    }
    trials.run(Kind.XFS, "closing after the file system has shut down", LogErrors::afterShutdown);
    trials.run(
        Kind.XFS, "updates after the file system has shut down", LogErrors::updateAfterShutdown);
    trials.run(Kind.EXT4_WITHOUT_FALLOCATE, "opening rewrites nothing", Room::withoutRewriting);
    trials.run(Kind.EXT4_WITHOUT_FALLOCATE, "a sparse copy gets its blocks", Room::sparseCopy);
    System.out.printf("%d passed, %d failed%n", trials.passed, trials.failed);
    System.exit(trials.failed == 0 && trials.passed > 0 ? 0 : 1);
  }

  private void runAll(Kind kind) {
    run(kind, "power cut after opening a new copy", PowerCuts::copied);
    run(kind, "power cut after opening a moved pool", PowerCuts::moved);
    run(kind, "power cut after a container's restart", PowerCuts::inRestartedContainer);
    run(kind, "power cut after closing a copy in process mode", PowerCuts::closedInProcessMode);
    run(kind, "write error, then closing", disk -> WriteErrors.inPuts(disk, false));
    run(kind, "write error, then a kill", disk -> WriteErrors.inPuts(disk, true));
    run(kind, "write error at opening", WriteErrors::atOpening);
    run(kind, "write error under a new copy", WriteErrors::underCopy);
    run(kind, "write error under a copy, reported to another", WriteErrors::underCopyAndReported);
    run(kind, "a closed pool stays in the cache", Room::withoutRereading);
    run(kind, "write error in process mode", WriteErrors::inProcessMode);
    run(kind, "a pool larger than the free space opens", Room::largerThanTheFreeSpace);
    run(kind, "a sparse copy gets its blocks", Room::sparseCopy);
    run(kind, "write error in a shared commit", LogErrors::inSharedCommit);
    run(kind, "write error under fast buffered writers", LogErrors::underFastWriters);
    run(kind, "write error in a commit in the background", LogErrors::inTimedCommit);
    run(kind, "write error in sync()", LogErrors::inSync);
    run(kind, "write error in a checkpoint in the background", LogErrors::inCheckpoint);
    run(kind, "write error in the checkpoint of closing", LogErrors::inClosing);
    for (Durability mode : MODES) {
      run(kind, "full disk with no room for a log, " + mode, d -> FullDisks.noRoomForLog(d, mode));
      run(kind, "full disk under a growing pool, " + mode, d -> FullDisks.whileGrowing(d, mode));
      run(
          kind,
          "full disk under a crashed pool, " + mode,
          d -> FullDisks.underCrashedPool(d, mode));
    }
  }

  /** Shares the cuts among pools, which take the allocators in turn. Every other has old maps. */
  private void cutAtRandom(Kind kind, Durability mode, int cuts, SplittableRandom seeds) {
    List<String> allocators = TempPools.ALLOCATORS;
    int pools = Math.ceilDiv(cuts, MOST_CUTS_PER_POOL * allocators.size()) * allocators.size();
    Tally tally = new Tally(mode);
    for (int i = 0; i < Math.min(cuts, pools); i++) {
      String allocator = allocators.get(i % allocators.size());
      boolean hasOldMaps = i % 2 == 1;
      int share = Math.ceilDiv(cuts - i, pools);
      SplittableRandom random = seeds.split();
      run(
          kind,
          memory,
          "%d random cuts in %s mode, %s allocator, %s the maps of release 1.0"
              .formatted(share, mode, allocator, hasOldMaps ? "with" : "without"),
          disk -> new RandomCuts(disk, mode, allocator, hasOldMaps, tally, random).run(share));
    }
    report(kind + ": " + tally, tally::assertCovered);
  }

  private void cutSessionStore(Kind kind, Durability mode, int cuts, SplittableRandom random) {
    String name = "%d cuts under the session store in %s mode".formatted(cuts, mode);
    run(kind, memory, name, disk -> SessionCuts.run(disk, mode, cuts, random));
  }

  private void run(Kind kind, String name, Trial trial) {
    run(kind, work, name, trial);
  }

  private void run(Kind kind, Path place, String name, Trial trial) {
    report(
        kind + ": " + name,
        () -> {
          try (Disk disk = new Disk(kind, Files.createTempDirectory(place, "disk"))) {
            trial.run(disk);
          }
        });
  }

  private void report(String name, ThrowingCallable test) {
    if (!chosen.matcher(name).find()) {
      return;
    }
    long start = System.nanoTime();
    try {
      test.call();
    } catch (Throwable failure) {
      failed++;
      System.out.println("FAILED " + name);
      failure.printStackTrace(System.err);
      return;
    }
    passed++;
    System.out.printf("ok     %s (%.1f s)%n", name, (System.nanoTime() - start) / 1e9);
  }
}
