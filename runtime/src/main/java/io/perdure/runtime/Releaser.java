package io.perdure.runtime;

import io.perdure.PerdureException;
import io.perdure.runtime.format.Image;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives up a pool that nothing can reach and that was never closed. A clean close would need the
 * structures, which lead to the pool and would keep it reachable, so it is left for recovery.
 */
record Releaser(Image image, Epochs epochs) implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Releaser.class);

  @Override
  public void run() {
    if (epochs.isClosed()) {
      return;
    }
    Medium medium = image.medium();
    LOG.warn(
        "the store of {} was never closed, and nothing can reach it any more: giving up its lock",
        medium.name());
    // An operation may outlast the last use of its pool.
    epochs.close(() -> {});
    try (medium) {
      if (!medium.isReadOnly()) {
        medium.checkWritable();
        image.leaveForRecovery();
      }
    } catch (PerdureException e) {
      LOG.warn("{}", e.getMessage());
    }
  }
}
