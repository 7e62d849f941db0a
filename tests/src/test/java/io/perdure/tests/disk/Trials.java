package io.perdure.tests.disk;

import io.perdure.tests.disk.Disk.Kind;
import io.perdure.tests.support.TempPools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;

/**
 * What {@code scripts/test-disk} runs. The trials use only the API of release 1.0, so that they can
 * be run against it.
 */
public final class Trials {
  /** Runs on a new disk, and throws if it fails. */
  private interface Trial {
    void run(Disk disk) throws Throwable;
  }

  private final Path work;
  private int passed;
  private int failed;

  private Trials(Path work) {
    this.work = work;
  }

  /** Takes an empty folder, the number of random power cuts on each file system, and a seed. */
  public static void main(String[] arguments) {
    Trials trials = new Trials(Path.of(arguments[0]));
    SplittableRandom seeds = new SplittableRandom(Long.parseLong(arguments[2]));
    for (Kind kind : List.of(Kind.EXT4, Kind.XFS)) {
      trials.runAll(kind, Integer.parseInt(arguments[1]), seeds);
    }
    trials.run(Kind.EXT4_WITHOUT_FALLOCATE, "opening rewrites nothing", Room::withoutRewriting);
    trials.run(Kind.EXT4_WITHOUT_FALLOCATE, "a sparse copy gets its blocks", Room::sparseCopy);
    System.out.printf("%d passed, %d failed%n", trials.passed, trials.failed);
    System.exit(trials.failed == 0 ? 0 : 1);
  }

  private void runAll(Kind kind, int cuts, SplittableRandom seeds) {
    run(kind, "power cut after opening a new copy", PowerCuts::copied);
    run(kind, "power cut after opening a moved pool", PowerCuts::moved);
    run(kind, "power cut after a container's restart", PowerCuts::inRestartedContainer);
    run(kind, "power cut after closing a copy in process mode", PowerCuts::closedInProcessMode);
    List<String> allocators = TempPools.ALLOCATORS;
    for (int i = 0; i < Math.min(cuts, allocators.size()); i++) {
      String allocator = allocators.get(i);
      int share = Math.ceilDiv(cuts - i, allocators.size());
      run(
          kind,
          "%d power cuts under all structures, %s allocator".formatted(share, allocator),
          disk -> PowerCuts.atRandom(disk, allocator, share, seeds.split()));
    }
    run(kind, "write error, then closing", disk -> WriteErrors.inPuts(disk, false));
    run(kind, "write error, then a kill", disk -> WriteErrors.inPuts(disk, true));
    run(kind, "write error at opening", WriteErrors::atOpening);
    run(kind, "write error under a new copy", WriteErrors::underCopy);
    run(kind, "write error under a copy, reported to another", WriteErrors::underCopyAndReported);
    run(kind, "a closed pool stays in the cache", Room::withoutRereading);
    run(kind, "write error in process mode", WriteErrors::inProcessMode);
    run(kind, "a pool larger than the free space opens", Room::largerThanTheFreeSpace);
    run(kind, "a sparse copy gets its blocks", Room::sparseCopy);
  }

  private void run(Kind kind, String name, Trial trial) {
    try (Disk disk = new Disk(kind, Files.createTempDirectory(work, "disk"))) {
      trial.run(disk);
    } catch (Throwable failure) {
      failed++;
      System.out.println("FAILED " + kind + ": " + name);
      failure.printStackTrace(System.err);
      return;
    }
    passed++;
    System.out.println("ok     " + kind + ": " + name);
  }
}
