package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.spi.Memory;

/**
 * The medium of a read-only store: a pool whose stores stay in this process, and end with it.
 *
 * <p>A reader cannot do without stores. Replaying a log and recovering make them, and so does a
 * search that helps an update which a crash has cut short. Here all of that runs unchanged, on
 * copies of the pages that it stores to. The file is open for reading only, so the kernel itself
 * sees to it that no byte changes.
 */
final class PrivateCopy extends ForwardingMedium {
  private final MappedMedium file;

  /** The memory shows the file, keeps its stores to itself, and has flushes that do nothing. */
  PrivateCopy(MappedMedium file, Memory memory) {
    super(file, memory);
    this.file = file;
  }

  @Override
  public boolean isReadOnly() {
    return true;
  }

  @Override
  public void checkWritable() {
    throw new PerdureException(
        name() + " is open read-only: to change it, open it without StoreOptions.readOnly()");
  }

  @Override
  public void sync(long offset, long length, long stride, long width) {}

  @Override
  public void shorten(long size) {
    file.confine(size);
  }
}
