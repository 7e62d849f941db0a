package io.perdure.kafka;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The sorted rows of a store from one {@code init} to its {@code close}, under Kafka's rules for
 * commits. After any crash, replaying the changelog from the saved offset gives the right rows:
 *
 * <pre>
 *   exactly-once, not transactional   writes go to the pool, which is untrusted until they commit
 *   otherwise                         writes wait in a buffer, and reach the pool with their offset
 * </pre>
 *
 * At-least-once needs the buffer too. A write that outlived a kill, while its output died in the
 * producer, would make the repeated input look like one that has been dealt with.
 *
 * <p>Restored records always go to the pool, since they are committed and may be applied twice.
 *
 * <p>Kafka lets one thread at a time write. Writes hold this object's lock only to keep the rows in
 * step with the position, for queries. Plain reads take no lock.
 */
final class Table {
  private static final int MAX_KEY_BYTES = 4 << 10;
  private static final int MAX_VALUE_BYTES = 16 << 20;

  /** As much as Kafka lets all stores hold back, by default. */
  private static final int MOST_GLOBAL_BYTES = 64 << 20;

  final StateStoreContext context;
  final Progress progress;

  private final String name;
  private final Settings settings;
  private final Path path;
  private final StatePool pool;
  private final Consumer<ConsumerRecord<byte[], byte[]>> positionReader;
  private final Thread streamThread = Thread.currentThread();
  private final boolean global;

  /** Whether queries can ask not to see the buffer. A global store gets only committed input. */
  private final boolean isolates;

  /** Always empty if the store writes through. */
  private volatile WriteBuffer buffer = new WriteBuffer();

  private volatile boolean open = true;

  /** What has been found wrong with the pool, which is then given up. */
  private volatile @Nullable DamagedPoolException damage;

  /** The progress that goes with the rows in the pool of a store that isolates. */
  private volatile Progress committed;

  private boolean restoring;

  /** Whether the store has been written to, or asked for its offset. */
  private boolean used;

  /** Whether the task has written to the store since its last commit. Restoring does not count. */
  private boolean written;

  /** The rows below this key are to go at the next commit. */
  private byte @Nullable [] expired;

  Table(String name, String layout, StateStoreContext context) {
    this.name = name;
    this.context = context;
    this.settings = Settings.of(context.appConfigs(), KafkaInternals.hasChangelog(context, name));
    this.global = context.taskId().partition() < 0;
    this.isolates = settings.transactional() && !global;
    this.path = PoolFiles.path(context.stateDir().toPath(), name);
    try {
      this.pool = PoolFiles.open(path, layout, settings);
    } catch (IOException | PerdureException e) {
      throw new ProcessorStateException("cannot open " + this + " at " + path + ": " + e, e);
    }
    this.progress = pool.savedProgress();
    this.committed = progress.copy();
    this.positionReader = KafkaInternals.positionReader(context, progress.position);
  }

  byte @Nullable [] get(byte[] key, boolean committedOnly) {
    try {
      checkUsable();
      // The buffer comes first, since a commit fills the pool before it replaces the buffer.
      WriteBuffer.Write write = seesBuffer(committedOnly) ? buffer.get(key) : null;
      if (write == null) {
        return pool.rows.get(key);
      }
      byte[] value = write.value;
      return value == null ? null : value.clone();
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** Begins a scan, which is no snapshot. */
  Rows scan(KeyRange range, boolean descending, boolean committedOnly) {
    try {
      checkUsable();
      Iterator<WriteBuffer.Write> writes =
          seesBuffer(committedOnly) ? buffer.scan(range, descending) : null;
      Iterator<Map.Entry<byte[], byte[]>> entries =
          range.of(pool.rows, descending).entrySet().iterator();
      Rows rows = () -> next(entries);
      return writes == null || !writes.hasNext() ? rows : new MergedRows(rows, writes, descending);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** The number of rows, if each write in the buffer adds or removes one. */
  long size() {
    try {
      checkUsable();
      return Math.max(0, pool.rows.size() + buffer.balance());
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** Throws if a row is too large. A commit would refuse it too, but long after the cause. */
  void checkFits(int keyBytes, byte @Nullable [] value) {
    if (value != null && (keyBytes > MAX_KEY_BYTES || value.length > MAX_VALUE_BYTES)) {
      throw new ProcessorStateException(
          "%s takes keys of up to 4 KiB, times included, and values of up to 16 MiB, but these have %d and %d bytes"
              .formatted(this, keyBytes, value.length));
    }
  }

  /** Sets a row, or removes it if the value is null. */
  synchronized void put(byte[] key, byte @Nullable [] value) {
    checkFits(key.length, value);
    try {
      checkUsable();
      used = true;
      if (restoring) {
        pool.write(key, value);
        // A processor may have written the key as it closed, before its task became a standby.
        if (buffer.get(key) != null) {
          buffer.put(key, value);
        }
        return;
      }
      written = true;
      if (settings.writesThrough()) {
        pool.distrust();
        pool.write(key, value);
      } else {
        buffer.put(key, value);
      }
      // Kafka may fill a global store with its whole topic before it commits.
      if (global && buffer.bytes() > MOST_GLOBAL_BYTES) {
        pool.commit(buffer, progress, false);
        buffer = new WriteBuffer();
      }
    } catch (RuntimeException e) {
      throw failure(e);
    }
    RecordMetadata input = context.recordMetadata().orElse(null);
    if (input != null && input.topic() != null) {
      progress.position.withComponent(input.topic(), input.partition(), input.offset());
    }
  }

  /** Removes the rows below a key, which the caller hides from now on. */
  synchronized void expireBelow(byte[] key) {
    try {
      checkUsable();
      if (restoring) {
        pool.removeBelow(key);
      } else if (settings.writesThrough()) {
        pool.distrust();
        pool.removeBelow(key);
      } else {
        // The write that has moved the time on may yet be aborted.
        expired = key;
      }
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** Has each record of a changelog turned into calls of {@link #put}. */
  synchronized void restore(
      Collection<ConsumerRecord<byte[], byte[]>> records,
      Consumer<ConsumerRecord<byte[], byte[]>> writer) {
    restoring = true;
    try {
      for (ConsumerRecord<byte[], byte[]> record : records) {
        writer.accept(record);
        positionReader.accept(record);
      }
      committed = progress.copy();
    } catch (RuntimeException e) {
      // An exception here stops the application, which only a global store needs to be rebuilt.
      if (damage == null || global) {
        throw e;
      }
    } finally {
      restoring = false;
    }
  }

  synchronized void commit(Map<TopicPartition, Long> offsets) {
    // Kafka hands a store that it has just opened the offsets in the checkpoint file of an earlier
    // version. Those belong to RocksDB, or to a pool that has since been discarded.
    if (!open || (!used && !offsets.isEmpty())) {
      return;
    }
    // Kafka commits the stores of a task that it gives up, even if their transaction has failed.
    if (written && KafkaInternals.isInTransaction(context)) {
      return;
    }
    try {
      checkUsable();
      progress.advance(offsets);
      // Kafka gives a store with a changelog no offset when it has found the task corrupted. The
      // writes are then uncommitted, and restoring over them would not take them back.
      pool.commit(buffer, progress, !(settings.logged() && offsets.isEmpty()));
      buffer = buffer.successor();
      written = false;
      committed = progress.copy();
      if (expired != null) {
        pool.removeBelow(expired);
        expired = null;
      }
    } catch (RuntimeException e) {
      RuntimeException failure = failure(e);
      // Damage waits for the next read or write. Kafka's state updater and global thread do not
      // survive an exception from here.
      if (damage == null) {
        throw failure;
      }
    }
  }

  synchronized @Nullable Long committedOffset(TopicPartition partition) {
    used = true;
    return pool.savedProgress().offsets.get(partition);
  }

  Progress progress(boolean committedOnly) {
    return committedOnly && isolates ? committed : progress;
  }

  /** That of a damaged table may be behind, and would make its rows look absent. */
  long streamTime(boolean committedOnly) {
    DamagedPoolException found = damage;
    if (found != null) {
      throw failure(found);
    }
    return progress(committedOnly).streamTime;
  }

  /** Raises the stream time of a table that has just been opened. */
  void startAt(long time) {
    progress.streamTime = Math.max(progress.streamTime, time);
    committed = progress.copy();
  }

  /** Gives the pool up if Kafka is going to restore the whole changelog over its rows. */
  void requireOffset() {
    if (settings.logged() && progress.offsets.isEmpty()) {
      throw failure(new DamagedPoolException("it has rows, but no offset in the changelog"));
    }
  }

  long uncommittedBytes() {
    return buffer.bytes();
  }

  boolean isDamaged() {
    return damage != null;
  }

  boolean isOpen() {
    return open;
  }

  /** Drops the writes that are held back, if they can be made again. */
  synchronized void close() {
    if (!open) {
      return;
    }
    open = false;
    try {
      try {
        // A processor may write as it closes. Kafka deletes the pool if that must not be kept.
        if (!settings.logged() && !settings.transactional()) {
          pool.commit(buffer, progress, true);
        }
      } finally {
        buffer = new WriteBuffer();
        PoolFiles.close(path, pool);
      }
    } catch (IOException | PerdureException e) {
      if (damage == null) {
        throw new ProcessorStateException("cannot close " + this + ": " + e, e);
      }
    }
  }

  @Override
  public String toString() {
    return "the store " + name + " of task " + context.taskId();
  }

  private boolean seesBuffer(boolean committedOnly) {
    return !settings.writesThrough() && !(committedOnly && isolates);
  }

  private Map.@Nullable Entry<byte[], byte[]> next(Iterator<Map.Entry<byte[], byte[]>> entries) {
    try {
      checkUsable();
      return entries.hasNext() ? entries.next() : null;
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  private void checkUsable() {
    if (!open) {
      throw new IllegalStateException("the store is closed");
    }
    DamagedPoolException found = damage;
    if (found != null) {
      throw found;
    }
  }

  /** Returns the exception that makes Kafka do the right thing. */
  private RuntimeException failure(RuntimeException cause) {
    if (!open) {
      return new InvalidStateStoreException(this + " is closed");
    }
    if (!(cause instanceof DamagedPoolException found)) {
      String limit =
          cause instanceof PoolFullException ? " (see the setting " + Settings.MAX_BYTES + ")" : "";
      return new ProcessorStateException(
          this + " has failed: " + cause.getMessage() + limit, cause);
    }
    if (!settings.logged()) {
      return new ProcessorStateException(this + ": " + PoolFiles.keptBecause(found), found);
    }
    giveUp(found);
    // TaskCorruptedException would not do: Kafka answers it by committing its open transaction,
    // with this task's output but not its input offsets, and so would count that input twice.
    return Thread.currentThread().equals(streamThread)
        ? new TaskMigratedException(this + " is damaged", found)
        : new InvalidStateStoreException(this + " is damaged, and is being rebuilt", found);
  }

  private synchronized void giveUp(DamagedPoolException found) {
    // Once this table is closed, the path may belong to the next one.
    if (damage == null && open) {
      damage = found;
      try {
        PoolFiles.discard(path, settings, found);
      } catch (IOException e) {
        throw new ProcessorStateException("cannot delete the damaged " + path + ": " + e, e);
      }
    }
  }
}
