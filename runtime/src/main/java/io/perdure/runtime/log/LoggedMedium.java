package io.perdure.runtime.log;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.format.Header;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file in {@code sync} or {@code buffered} mode, which has a log from the end of recovery until
 * closing. Outside that time, and if there is no room for a log, the medium under it syncs pages in
 * place, which is as safe as {@code sync} mode and much slower.
 */
public final class LoggedMedium extends ForwardingMedium {
  private static final Logger LOG = LoggerFactory.getLogger(LoggedMedium.class);

  private final Medium file;
  private final LoggedMemory memory;
  private final Disk disk;
  private final Background background;
  private final long memoryLimit;

  /**
   * The log, for as long as its memory is sure to be mapped. Whoever asks for its lag holds no
   * guard, so that it need not wait for a stalled operation. Guarded by this.
   */
  private @Nullable Log watched;

  /**
   * Takes over a medium whose psyncs survive power loss.
   *
   * @param disk the file under that medium
   * @param memoryLimit the most bytes that private pages may take
   */
  public LoggedMedium(
      Medium file, Disk disk, Background background, boolean buffered, long memoryLimit) {
    this(
        file,
        new LoggedMemory(file.pool(), disk.pageBytes(), buffered),
        disk,
        background,
        memoryLimit);
  }

  private LoggedMedium(
      Medium file, LoggedMemory memory, Disk disk, Background background, long memoryLimit) {
    super(file, memory);
    this.file = file;
    this.memory = memory;
    this.disk = disk;
    this.background = background;

    this.memoryLimit = memoryLimit;
  }

  @Override
  public void beginUpdates() {
    Header header = Header.read(file);
    if (!header.geometry().suitsLog(disk.pageBytes())
        || (header.keepsFileLength() && !memory.buffered)) {
      memory.buffered = false;
      return;
    }
    try {
      Log log = new Log(file, disk, background, header, memory.buffered, memoryLimit);
      log.start(header);
      memory.log = log;
      watch(log);
    } catch (PoolFullException e) {
      memory.buffered = false;
      LOG.warn(
          "{} has no log, so each update is synced in place, which is slow: {}",
          name(),
          e.getMessage());
    }
  }

  @Override
  public void endUpdates() {
    Log log = memory.log;
    if (log != null) {
      watch(null);
      log.end();
      memory.log = null;
    }
  }

  @Override
  public boolean keepsOrder() {
    return memory.log != null;
  }

  @Override
  public synchronized long logLag() {
    return watched == null ? 0 : watched.commits.lag();
  }

  @Override
  public synchronized long checkpointLag() {
    return watched == null ? 0 : watched.commits.ring().usedBytes();
  }

  private synchronized void watch(@Nullable Log log) {
    watched = log;
  }

  @Override
  public void syncUpdates() {
    Log log = memory.log;
    if (log != null) {
      log.commits.commit();
    }
  }

  @Override
  public void sync(long offset, long length, long stride, long width) {
    Log log = memory.log;
    if (log == null) {
      file.sync(offset, length, stride, width);
      return;
    }
    for (long at = offset; at < offset + length; at += stride) {
      for (long line = at & -Memory.LINE;
          line < Math.min(offset + length, at + width);
          line += Memory.LINE) {
        log.commits.add(line);
      }
    }
    log.commits.commit();
  }

  @Override
  public void prefault(long offset, long length, boolean write) {
    // Mapping a page for writing would make a private copy that nobody counts.
    file.prefault(offset, length, write && memory.log == null);
  }

  @Override
  public void extend(long size) {
    Log log = memory.log;
    if (log != null && size > memory.size() && size <= capacity()) {
      log.grow(size);
    } else {
      file.extend(size);
    }
  }

  @Override
  public Durability guarantee() {
    return memory.buffered ? Durability.BUFFERED : file.guarantee();
  }

  @Override
  public void checkWritable() {
    Log log = memory.log;
    if (log == null) {
      file.checkWritable();
    } else {
      log.commits.check();
    }
  }

  @Override
  public void close() {
    watch(null);
    try (file) {
      background.stop();
    }
  }
}
