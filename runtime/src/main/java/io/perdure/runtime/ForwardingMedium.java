package io.perdure.runtime;

import io.perdure.Durability;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/** Another medium, seen through an instrument on its persistent memory. */
public class ForwardingMedium implements Medium {
  private final Medium inner;
  private final Memory pool;

  public ForwardingMedium(Medium inner, Memory pool) {
    this.inner = inner;
    this.pool = pool;
  }

  @Override
  public String name() {
    return inner.name();
  }

  @Override
  public Memory pool() {
    return pool;
  }

  @Override
  public boolean isEmpty() {
    return inner.isEmpty();
  }

  @Override
  public Memory scratch(long bytes) {
    return inner.scratch(bytes);
  }

  @Override
  public Memory denseScratch(long bytes) {
    return inner.denseScratch(bytes);
  }

  @Override
  public void release(Memory scratch) {
    inner.release(scratch);
  }

  @Override
  public Memory control(int bytes) {
    return inner.control(bytes);
  }

  @Override
  public void sync(long offset, long length, long stride, long width) {
    inner.sync(offset, length, stride, width);
  }

  @Override
  public long logLag() {
    return inner.logLag();
  }

  @Override
  public long checkpointLag() {
    return inner.checkpointLag();
  }

  @Override
  public boolean keepsOrder() {
    return inner.keepsOrder();
  }

  @Override
  public void beginUpdates() {
    inner.beginUpdates();
  }

  @Override
  public void endUpdates() {
    inner.endUpdates();
  }

  @Override
  public void syncUpdates() {
    inner.syncUpdates();
  }

  @Override
  public void shorten(long size) {
    inner.shorten(size);
  }

  @Override
  public void prefault(long offset, long length, boolean write) {
    inner.prefault(offset, length, write);
  }

  @Override
  public long capacity() {
    return inner.capacity();
  }

  @Override
  public @Nullable String shortage() {
    return inner.shortage();
  }

  @Override
  public long affordable(long bytes) {
    return inner.affordable(bytes);
  }

  @Override
  public void extend(long size) {
    inner.extend(size);
  }

  @Override
  public Durability guarantee() {
    return inner.guarantee();
  }

  @Override
  public void noticeTruncation() {
    inner.noticeTruncation();
  }

  @Override
  public boolean isReadOnly() {
    return inner.isReadOnly();
  }

  @Override
  public void checkWritable() {
    inner.checkWritable();
  }

  @Override
  public long bootId() {
    return inner.bootId();
  }

  @Override
  public long stamp() {
    return inner.stamp();
  }

  @Override
  public long random() {
    return inner.random();
  }

  @Override
  public int slots() {
    return inner.slots();
  }

  @Override
  public int parallelism() {
    return inner.parallelism();
  }

  @Override
  public int thread() {
    return inner.thread();
  }

  @Override
  public boolean pause(int attempt) {
    return inner.pause(attempt);
  }

  @Override
  public void close() {
    inner.close();
  }
}
