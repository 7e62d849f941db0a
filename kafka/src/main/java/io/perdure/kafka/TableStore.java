package io.perdure.kafka;

import java.util.Collection;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.jspecify.annotations.Nullable;

/** What all kinds of store do alike. Kafka may open one again after it has closed it. */
abstract class TableStore implements StateStore {
  /** Whether this is a view for queries that must not see the writes that are held back. */
  final boolean committedOnly;

  private final String name;
  private final String layout;
  private volatile @Nullable Table table;

  /** The layout is the name of a map in the pool. A pool that lacks it is rebuilt. */
  TableStore(String name, String layout) {
    this.name = name;
    this.layout = layout;
    this.committedOnly = false;
  }

  /** Makes a view of what another has committed. */
  TableStore(TableStore store) {
    this.name = store.name;
    this.layout = store.layout;
    this.table = store.table;
    this.committedOnly = true;
  }

  /** Sets the store up for a table that has just been opened. */
  void opened(Table table) {}

  /** Turns a record of the changelog into rows. */
  abstract void restore(ConsumerRecord<byte[], byte[]> record);

  final Table table() {
    Table present = table;
    if (present == null) {
      throw new InvalidStateStoreException("the store " + name + " has not been opened");
    }
    return present;
  }

  @Override
  public final void init(StateStoreContext context, StateStore root) {
    open(context);
    context.register(root, KafkaInternals.restorer(records -> restoreAll(context, records)));
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final boolean persistent() {
    return true;
  }

  @Override
  public final boolean isOpen() {
    Table present = table;
    return present != null && present.isOpen();
  }

  @Override
  @SuppressWarnings("deprecation") // Kafka still asks, and otherwise keeps the offsets in a file.
  public final boolean managesOffsets() {
    return true;
  }

  @Override
  public final void commit(Map<TopicPartition, Long> changelogOffsets) {
    table().commit(changelogOffsets);
  }

  @Override
  public final @Nullable Long committedOffset(TopicPartition partition) {
    return table().committedOffset(partition);
  }

  @Override
  public final long approximateNumUncommittedBytes() {
    Table present = table;
    return present == null ? 0 : present.uncommittedBytes();
  }

  @Override
  public final Position getPosition() {
    // Not a copy, since Kafka asks at every write.
    return table().progress.position;
  }

  @Override
  public final <R> QueryResult<R> query(Query<R> query, PositionBound bound, QueryConfig config) {
    Table present = table();
    synchronized (present) {
      boolean committed = config.getIsolationLevel() == IsolationLevel.READ_COMMITTED;
      Position position = present.progress(committed).position;
      return KafkaInternals.answer(query, bound, config, this, position, present.context);
    }
  }

  @Override
  public final void close() {
    Table present = table;
    if (present != null) {
      present.close();
    }
  }

  private void open(StateStoreContext context) {
    Table opening = new Table(name, layout, context);
    try {
      opened(opening);
      table = opening;
    } catch (RuntimeException e) {
      opening.close();
      if (!opening.isDamaged()) {
        throw e;
      }
      // The pool is gone, so this gets an empty one.
      open(context);
    }
  }

  private void restoreAll(
      StateStoreContext context, Collection<ConsumerRecord<byte[], byte[]>> records) {
    // Kafka's suite for session stores restores one that it has closed.
    if (!isOpen()) {
      open(context);
    }
    table().restore(records, this::restore);
  }
}
