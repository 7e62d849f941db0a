package io.perdure.tests.kill;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Signals.Stage;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;

/**
 * Kills one {@link SessionWriter} after another on one pool. After each kill a copy is recovered
 * and checked, so the pool itself goes to the next writer as the last one left it.
 */
public final class SessionCampaign {
  /** What a kill is aimed at. */
  public enum Aim {
    UPDATES,
    LARGE_TRANSACTION,
    OPENING;

    /** Seven times in ten it is the ordinary updates. */
    public static Aim any(RandomGenerator random) {
      int choice = random.nextInt(10);
      return choice == 0 ? OPENING : choice < 3 ? LARGE_TRANSACTION : UPDATES;
    }
  }

  /** What several campaigns share: how they start writers, and what they have seen and learnt. */
  public static final class Series {
    public static final String CRASHES_WITH_LOSS = "crashes that took updates";

    private final List<String> jvmOptions;
    private final boolean usesTransactions;
    private final Map<String, Long> counts = new ConcurrentSkipListMap<>();

    /** About how many nanoseconds what a kill is aimed at takes, in each mode. */
    private final Map<List<?>, Double> lengths = new ConcurrentHashMap<>();

    public Series(List<String> jvmOptions, boolean usesTransactions) {
      this.jvmOptions = jvmOptions;
      this.usesTransactions = usesTransactions;
    }

    public long count(String what) {
      return counts.getOrDefault(what, 0L);
    }

    private void add(String what, long count) {
      counts.merge(what, count, Long::sum);
    }

    @Override
    public String toString() {
      return counts.toString();
    }
  }

  private static final int SHORT_RUN_UPDATES = 500;
  private static final int LONG_RUN_UPDATES = 5000;
  private static final int LONG_RUN_EVERY = 20;
  private static final double USUAL_OPENING = TimeUnit.MILLISECONDS.toNanos(160);
  private static final double USUAL_TRANSACTION = TimeUnit.MILLISECONDS.toNanos(12);

  private final Series series;
  private final Path pool;
  private final Path copy;
  private final History<SessionWorkload> history;
  private final SessionWorkload workload;
  private final RandomGenerator random;
  private long poolBytes;
  private long updatesBefore;

  /** Makes a pool with one of the allocators. It keeps more files beside the ledger. */
  public SessionCampaign(Series series, Path pool, Path ledger, RandomGenerator random)
      throws IOException {
    this.series = series;
    this.pool = pool;
    this.copy = Path.of(ledger + ".copy");
    this.history = new History<>(ledger, SessionWorkload::new);
    this.workload = history.workload();
    this.random = random;
    String allocator = TempPools.ALLOCATORS.get(random.nextInt(TempPools.ALLOCATORS.size()));
    // So small that the writers make it grow. The very smallest has maps without transactions.
    try (Store store = Store.create(pool, TempPools.FAST.allocator(allocator).maxSize(384 << 10))) {
      SessionWorkload.prepare(store);
    }
    this.poolBytes = Files.size(pool);
  }

  /** Starts a writer and kills it. {@link #check} must come next. */
  public void kill(Durability mode, Aim aim) {
    Signals signals = workload.signals;
    List<?> kind = List.of(mode, aim);
    // The end of an opening or of a transaction is where it writes.
    double length =
        series.lengths.getOrDefault(kind, aim == Aim.OPENING ? USUAL_OPENING : USUAL_TRANSACTION);
    long nearTheEnd = (long) (length * random.nextDouble(0.5, 1));
    try (ChildJvm child = start(mode)) {
      if (aim == Aim.OPENING) {
        child.await(() -> signals.stage() != Stage.STARTING);
        LockSupport.parkNanos(nearTheEnd);
      } else {
        letRun(child);
      }
      if (aim == Aim.LARGE_TRANSACTION) {
        signals.give(Order.STRAIN);
        child.await(() -> signals.order() != Order.STRAIN);
        LockSupport.parkNanos(nearTheEnd);
      }
      child.kill();
    }
    boolean inOpening = signals.stage() == Stage.OPENING;
    series.lengths.put(kind, length * (inOpening || signals.isInBatch() ? 1.25 : 0.8));
    series.add("in " + mode + " mode", 1);
    series.add("in opening", inOpening ? 1 : 0);
    series.add("in a large transaction", signals.isInBatch() ? 1 : 0);
  }

  /**
   * Fails unless the pool is sound, its maps agree, and they are as at one moment.
   *
   * @param mayLoseUpdates whether that may be any moment since the last {@code sync()} began, and
   *     not only that of the kill
   */
  public void check(boolean mayLoseUpdates) throws IOException {
    TempPools.assertSound(pool);
    Files.copy(pool, copy, REPLACE_EXISTING);
    try (Store store = Store.open(copy, TempPools.FAST)) {
      long earliest = mayLoseUpdates ? workload.signals.synced() : history.now();
      series.add(Series.CRASHES_WITH_LOSS, history.check(store, earliest) > 0 ? 1 : 0);
    }
    // In a closed pool, a leaked byte counts too.
    TempPools.assertSound(copy);
    series.add("updates", workload.updates() - updatesBefore);
    series.add("after growth", Files.size(copy) > poolBytes ? 1 : 0);
    poolBytes = Files.size(copy);
    history.rewind();
  }

  /** Lets a writer do some of everything, and end by itself. */
  void rehearse(Durability mode) {
    try (ChildJvm child = start(mode)) {
      child.await(() -> workload.updates() > updatesBefore + 2000);
      workload.signals.give(Order.STRAIN);
      child.await(() -> workload.signals.order() != Order.STRAIN);
      workload.signals.give(Order.CLOSE);
      child.finish();
    }
  }

  private ChildJvm start(Durability mode) {
    workload.signals.restart(Order.WORK);
    updatesBefore = workload.updates();
    Object[] arguments = {
      pool, workload.ledgerFile, mode.name(), series.usesTransactions, random.nextLong()
    };
    return ChildJvm.start(ChildJvm.command(series.jvmOptions, SessionWriter.class, arguments));
  }

  /** Counts updates and not time, so that a busy machine makes the test no weaker. */
  private void letRun(ChildJvm child) {
    int most = random.nextInt(LONG_RUN_EVERY) == 0 ? LONG_RUN_UPDATES : SHORT_RUN_UPDATES;
    long goal = updatesBefore + 1 + random.nextInt(most);
    child.await(Duration.ofMillis(2), () -> workload.updates() >= goal);
    LockSupport.parkNanos(random.nextLong(TimeUnit.MILLISECONDS.toNanos(1)));
  }
}
