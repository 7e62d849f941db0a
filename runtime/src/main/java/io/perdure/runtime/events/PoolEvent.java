package io.perdure.runtime.events;

import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.EventType;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;

/**
 * The events that {@link Timing} records. Programs rely on their names and on those of their
 * fields, which docs/monitoring.md lists.
 */
@Category("Perdure")
abstract class PoolEvent extends Event implements Timing {
  @Label("Pool")
  String pool = "";

  final Timing start(String name) {
    pool = name;
    begin();
    return this;
  }

  @Name("io.perdure.Recovery")
  @Label("Recovery")
  @Description("Opening replayed and recovered a pool that had been left in use")
  static final class Recovered extends PoolEvent {
    @Label("Read-Only")
    boolean readOnly;

    @Label("Pool Size")
    @DataAmount
    long poolBytes;

    Recovered(boolean readOnly) {
      this.readOnly = readOnly;
    }

    @Override
    public void finish(long amount) {
      poolBytes = amount;
      commit();
    }
  }

  @Name("io.perdure.Sweep")
  @Label("Sweep")
  @Description("The keys of a recovered pool were counted, and its lost space was reclaimed")
  static final class Swept extends PoolEvent {
    @Label("Keys")
    long keys;

    @Override
    public void finish(long amount) {
      keys = amount;
      commit();
    }
  }

  @Name("io.perdure.Growth")
  @Label("Growth")
  @Description("A pool was lengthened")
  static final class Grown extends PoolEvent {
    @Label("Old Size")
    @DataAmount
    long oldBytes;

    @Label("New Size")
    @DataAmount
    long newBytes;

    Grown(long oldBytes) {
      this.oldBytes = oldBytes;
    }

    @Override
    public void finish(long amount) {
      newBytes = amount;
      commit();
    }
  }

  @Name("io.perdure.Checkpoint")
  @Label("Checkpoint")
  @Description("Changed pages were written to their places in the pool, which freed the log")
  static final class Checkpointed extends PoolEvent {
    @Label("Written")
    @DataAmount
    long writtenBytes;

    @Override
    public void finish(long amount) {
      writtenBytes = amount;
      commit();
    }
  }

  @Name("io.perdure.SlowSync")
  @Label("Slow Sync")
  @Description("A thread waited for the disk for longer than the threshold")
  @Threshold("20 ms")
  static final class Synced extends PoolEvent {
    private static final EventType TYPE = EventType.getEventType(Synced.class);

    @Label("Target")
    String target;

    @Label("Range")
    @DataAmount
    long rangeBytes;

    Synced(String target) {
      this.target = target;
    }

    static boolean isWanted() {
      return TYPE.isEnabled();
    }

    @Override
    public void finish(long amount) {
      rangeBytes = amount;
      commit();
    }
  }
}
