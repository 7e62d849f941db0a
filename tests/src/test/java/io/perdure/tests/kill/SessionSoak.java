package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.tests.kill.SessionCampaign.Aim;
import io.perdure.tests.kill.SessionCampaign.Series;
import io.perdure.tests.support.TempPools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.random.RandomGenerator;
import java.util.spi.ToolProvider;

/** What {@code scripts/soak-sessions} runs: many a {@link SessionCampaign}, and the control. */
final class SessionSoak {
  private static final int KILLS_PER_POOL = 50;
  private static final int CONTROL_KILLS = 12;
  private static final int POOLS_AT_ONCE = 2;

  private SessionSoak() {}

  /** Takes the number of kills and a seed. After a failure, that pool and its ledger stay. */
  public static void main(String[] arguments)
      throws IOException, InterruptedException, ExecutionException {
    long start = System.nanoTime();
    int kills = Integer.parseInt(arguments[0]);
    SplittableRandom seeds = new SplittableRandom(Long.parseLong(arguments[1]));
    System.err.printf("soak-sessions: %d kills with seed %s%n", kills, arguments[1]);
    try (TempPools shared = new TempPools();
        ExecutorService threads = Executors.newFixedThreadPool(POOLS_AT_ONCE)) {
      List<String> jvmOptions = shareClasses(shared, seeds);
      Series series = new Series(jvmOptions, true);
      AtomicInteger done = new AtomicInteger();
      List<Future<Integer>> runs = new ArrayList<>();
      for (int left = kills; left > 0; left -= KILLS_PER_POOL) {
        int share = Math.min(left, KILLS_PER_POOL);
        SplittableRandom random = seeds.split();
        Callable<Integer> run =
            () -> {
              killOnOnePool(series, share, random);
              return done.addAndGet(share);
            };
        runs.add(threads.submit(run));
      }
      try {
        for (Future<Integer> run : runs) {
          run.get();
          System.err.printf(
              "soak-sessions: %d kills in %d s%n", done.get(), Soak.secondsSince(start));
        }
      } finally {
        runs.forEach(run -> run.cancel(false));
      }
      System.out.printf(
          "%d kills in %d s: the maps agreed after each, and nothing was lost or leaked%n%s%n",
          done.get(), Soak.secondsSince(start), series);

      int disagreements = 0;
      for (int kill = 0; kill < CONTROL_KILLS; kill++) {
        disagreements += controlDisagrees(jvmOptions, seeds) ? 1 : 0;
      }
      System.out.printf(
          "without transactions, they disagreed after %d of %d kills%n",
          disagreements, CONTROL_KILLS);
      if (disagreements == 0) {
        throw new AssertionError("the control has not failed, so the kills prove nothing");
      }
    }
  }

  /** Kills one writer that uses no transactions, on a new pool. */
  static boolean controlDisagrees(List<String> jvmOptions, RandomGenerator random)
      throws IOException {
    try (TempPools pools = new TempPools()) {
      SessionCampaign campaign = campaign(new Series(jvmOptions, false), pools, random);
      campaign.kill(Durability.PROCESS, Aim.UPDATES);
      campaign.check(false);
      return false;
    } catch (SessionMaps.Disagreement e) {
      return true;
    }
  }

  static SessionCampaign campaign(Series series, TempPools pools, RandomGenerator random)
      throws IOException {
    return new SessionCampaign(series, pools.newPath(), pools.newPath(), random);
  }

  private static void killOnOnePool(Series series, int kills, RandomGenerator random)
      throws IOException {
    TempPools pools = new TempPools();
    SessionCampaign campaign = campaign(series, pools, random);
    for (int kill = 1; kill <= kills; kill++) {
      Durability mode = Soak.MODES.get(random.nextInt(Soak.MODES.size()));
      Aim aim = Aim.any(random);
      try {
        campaign.kill(mode, aim);
        campaign.check(false);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            "in kill %d on the pool in %s, aimed at %s in %s mode"
                .formatted(kill, pools.newPath().getParent(), aim, mode),
            e);
      }
    }
    pools.close();
  }

  /**
   * Returns options with which a writer starts from an archive of its classes, since loading them
   * is most of the cost of a kill. The JVM archives only classes that come from jars.
   */
  private static List<String> shareClasses(TempPools files, RandomGenerator random)
      throws IOException {
    ToolProvider jar = ToolProvider.findFirst("jar").orElseThrow();
    List<String> jars = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      String packed = Files.isDirectory(Path.of(entry)) ? files.newPath() + ".jar" : entry;
      if (!packed.equals(entry)
          && jar.run(System.out, System.err, "-c0f", packed, "-C", entry, ".") != 0) {
        throw new IOException("cannot pack " + entry);
      }
      jars.add(packed);
    }
    String classPath = String.join(File.pathSeparator, jars);
    Path archive = files.newPath();
    List<String> dumping = List.of("-cp", classPath, "-XX:ArchiveClassesAtExit=" + archive);
    SessionCampaign rehearsal = campaign(new Series(dumping, true), files, random);
    rehearsal.kill(Durability.BUFFERED, Aim.UPDATES);
    rehearsal.check(false);
    rehearsal.rehearse(Durability.BUFFERED);
    return List.of("-cp", classPath, "-XX:SharedArchiveFile=" + archive);
  }
}
