package io.perdure.tests.disk;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.tests.disk.Brake.Call;
import io.perdure.tests.kill.Signals;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Signals.Stage;
import io.perdure.tests.kill.Workload;
import io.perdure.tests.support.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;

/**
 * A writer's process, which stands still except while it is run up to a moment. The product has no
 * hooks for that, so it is stopped again and again, until its system calls, its mappings, its file
 * and its ledger show that moment.
 */
final class AimedWriter implements AutoCloseable {
  private interface Condition {
    boolean holds() throws IOException;
  }

  private static final long MADV_DONTNEED = 4;
  private static final long LONGEST_STEP_NANOS = MILLISECONDS.toNanos(1);
  private static final long AIMING_NANOS = SECONDS.toNanos(3);

  private final ChildJvm child;
  private final Brake brake;
  private final Path pool;
  private final Workload workload;
  private final Signals signals;
  private final RandomGenerator random;

  /** The salt of the log that the last writer left. */
  private final long oldSalt;

  AimedWriter(ChildJvm child, Path pool, Workload workload, RandomGenerator random)
      throws Throwable {
    this.child = child;
    this.brake = new Brake(child.process());
    this.pool = pool;
    this.workload = workload;
    this.signals = workload.signals();
    this.random = random;
    brake.stop();
    this.oldSalt = Layout.of(pool).salt();
  }

  /** Runs at full speed, for a random time after the next update. */
  void work() throws Throwable {
    long updates = workload.updates();
    signals.give(Order.WORK);
    runUntil(
        () ->
            signals.stage() == Stage.WORKING
                && workload.updates() > updates
                && !workload.isGrowing()
                && !workload.isCompacting());
    runFor(Duration.ofNanos(random.nextLong(MILLISECONDS.toNanos(100))));
  }

  /** Runs until the writer has obeyed an order that leaves it idle. */
  void idle(Order order) throws Throwable {
    signals.give(order);
    runUntil(() -> signals.stage() == Stage.IDLING);
  }

  void runFor(Duration time) throws Throwable {
    brake.release();
    Thread.sleep(time);
    brake.stop();
  }

  /** Runs up to a moment, or until it is past or takes too long to hit. */
  void runTo(Moment aim) throws Throwable {
    switch (aim) {
      case CHECKPOINT, WRAPPED, PAGES -> signals.give(Order.STRAIN);
      case REPLAY, RECOVERY -> runUntil(() -> signals.stage() != Stage.STARTING);
      case SWEEP -> {
        runUntil(() -> signals.stage() != Stage.STARTING && signals.stage() != Stage.OPENING);
        long updates = workload.updates() + random.nextInt(1000);
        runUntil(() -> workload.updates() > updates || isPast(aim));
        if (random.nextInt(4) == 0) {
          // The sweep now starts to free what it has found.
          signals.give(Order.WORK);
        }
      }
      case COMPACTION, SHORTENING -> {
        signals.give(Order.COMPACT);
        runUntil(workload::isCompacting);
        runFor(Duration.ofNanos(random.nextLong(MILLISECONDS.toNanos(200))));
      }
      case MOVE, GROWTH -> {
        long growths = workload.growths();
        signals.give(Order.GROW);
        runUntil(() -> workload.isGrowing() || workload.growths() > growths);
      }
      case CLOSING -> {
        signals.give(Order.CLOSE);
        runUntil(() -> signals.stage() != Stage.WORKING);
      }
      default -> {}
    }
    long deadline = System.nanoTime() + AIMING_NANOS;
    Condition isOver = () -> isPast(aim) || deadline - System.nanoTime() < 0;
    // Else every cut would fall at the very beginning of what it is aimed at.
    int early = aim == Moment.REPLAY || aim == Moment.PAGES ? 0 : random.nextInt(4);
    for (boolean isAt = isAt(aim); !(isAt && early-- == 0) && !isOver.holds(); isAt = isAt(aim)) {
      // Only a thread that has stopped shows its system call.
      if (isAt || aim == Moment.CHECKPOINT || aim == Moment.PAGES) {
        runFor(Duration.ofNanos(random.nextLong(LONGEST_STEP_NANOS)));
      } else {
        runUntil(() -> isAt(aim) || isOver.holds());
      }
    }
  }

  /** The moments that the writer is seen to be at. */
  Set<Moment> moments() throws IOException {
    Set<Moment> moments = EnumSet.noneOf(Moment.class);
    for (Moment moment : Moment.values()) {
      if (isAt(moment)) {
        moments.add(moment);
      }
    }
    return moments;
  }

  void kill() {
    child.kill();
  }

  /** What the writer has complained of. */
  String errors() {
    return child.errors();
  }

  @Override
  public void close() {
    child.close();
  }

  private boolean isAt(Moment moment) throws IOException {
    Layout layout = Layout.of(pool);
    boolean opening = signals.stage() == Stage.OPENING;
    boolean working = signals.stage() == Stage.WORKING;
    return switch (moment) {
      case UPDATES -> working;
      case SWEEP -> signals.stage() == Stage.SWEEPING;
      case BATCH -> signals.isInBatch();
      case CHECKPOINT ->
          working && brake.calls().stream().anyMatch(call -> isCheckpoint(call, layout));
      case WRAPPED -> working && layout.hasWrapped();
      case PAGES -> working && isDroppingPages();
      // Until replay stores to the pool, it has no dirty page.
      case REPLAY ->
          hasOldLog(layout)
              && brake.mappings(pool).stream()
                  .anyMatch(mapping -> mapping.permissions().equals("rw-s") && mapping.isDirty());
      case RECOVERY -> opening && !hasOldLog(layout) && !brake.mappings(pool).isEmpty();
      case MOVE -> working && layout.isMoving();
      case GROWTH -> working && workload.isGrowing();
      case COMPACTION -> working && workload.isCompacting();
      // The log ends before the file is cut, and a new one begins after that.
      case SHORTENING -> working && workload.isCompacting() && !layout.hasLog();
      case DROP -> working && workload.isDropping();
      case CLOSING -> signals.stage() == Stage.CLOSING;
      // These follow from the order that was given, and cannot be seen.
      case SYNCED, IDLE -> false;
    };
  }

  private boolean isPast(Moment moment) throws IOException {
    return switch (moment) {
      case REPLAY -> !hasOldLog(Layout.of(pool));
      case RECOVERY -> signals.stage() == Stage.WORKING;
      case SWEEP -> signals.stage() != Stage.SWEEPING;
      case MOVE, GROWTH -> !workload.isGrowing();
      case CLOSING -> signals.stage() == Stage.CLOSED;
      default -> false;
    };
  }

  private boolean hasOldLog(Layout layout) {
    return layout.hasLog() && layout.salt() == oldSalt;
  }

  /** Commits write only beyond the end of the pool, and need no call to sync. */
  private boolean isCheckpoint(Call call, Layout layout) {
    return (call.number() == Call.PWRITE && call.arguments().get(3) < layout.poolBytes())
        || (call.number() == Call.MSYNC && !layout.isMoving());
  }

  private boolean isDroppingPages() throws IOException {
    for (Call call : brake.calls()) {
      if (call.number() == Call.MADVISE && call.arguments().get(2) == MADV_DONTNEED) {
        long address = call.arguments().getFirst();
        if (brake.mappings(pool).stream().anyMatch(m -> m.from() <= address && address < m.to())) {
          return true;
        }
      }
    }
    return false;
  }

  private void runUntil(Condition condition) throws Throwable {
    long deadline = System.nanoTime() + MINUTES.toNanos(2);
    brake.release();
    while (child.process().isAlive() && !condition.holds()) {
      assertThat(deadline - System.nanoTime()).as("the writer's time left").isPositive();
      LockSupport.parkNanos(100_000);
    }
    brake.stop();
  }
}
