package io.perdure.cli.data;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.format.Restoration;
import io.perdure.runtime.log.Replay;
import io.perdure.runtime.mapped.Backing;
import io.perdure.runtime.mapped.Capacity;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.runtime.mapped.PendingPool;
import io.perdure.runtime.mapped.Permissions;
import io.perdure.terminal.Progress;
import io.perdure.terminal.Sizes;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code perdure restore}. The backup stays locked from its check to the end of the copy. */
@Command(
    name = "restore",
    description = {
      "Copy a backup onto a devdax device, or to a file.",
      "It checks the backup first. A crash leaves what POOL held, nothing that opens as a pool, or"
          + " the whole copy. On a device, the pool takes all the room there is."
    },
    footer = {
      "",
      "Examples:",
      "  perdure restore /backups/orders.pool /dev/dax0.0",
      "  perdure restore /backups/orders.pool orders.pool --overwrite"
    })
final class RestoreCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      index = "0",
      paramLabel = "BACKUP",
      description = "The pool to copy. It is only read.")
  private Path backup;

  @Parameters(index = "1", paramLabel = "POOL", description = "The devdax device or file to fill.")
  private Path pool;

  @Option(names = "--overwrite", description = "Destroy the pool or the device's data at POOL.")
  private boolean overwrite;

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    try (MappedMedium source = MappedMedium.openReadOnly(backup)) {
      checkTarget();
      Image image = Progress.during(err, "checking " + backup, () -> verify(source));
      long size = Progress.during(err, "copying " + backup, () -> copy(image, source));
      String note = "restored %s to %s, which has %s".formatted(backup, pool, Sizes.format(size));
      err.println("perdure: " + Text.printable(note));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void checkTarget() throws IOException {
    if (Files.exists(pool) && Files.isSameFile(backup, pool)) {
      throw new PerdureException(pool + " is the backup itself: give another place for the copy");
    }
    if (PendingPool.isVacant(pool)) {
      return;
    }
    try (MappedMedium target = MappedMedium.openReadOnly(pool)) {
      boolean isPool = Header.isPresent(target);
      if (!isPool && target.backing() != Backing.DEVDAX) {
        throw new PerdureException(
            pool + " is not a pool, and is never overwritten: remove it, or choose another path");
      }
      if (!overwrite) {
        throw new PerdureException(
            "%s already holds %s: give --overwrite to destroy that, or choose another path"
                .formatted(pool, isPool ? "a pool" : "data"));
      }
    }
  }

  private Image verify(MappedMedium source) {
    try {
      Image image = new Image(Replay.view(source, Findings.STRICT), Findings.STRICT);
      Verifier.verify(image, Findings.STRICT);
      return image;
    } catch (DamagedPoolException e) {
      throw new PerdureException(
          "%s is damaged (%s), and nothing was restored: use another backup, or `perdure salvage`"
              .formatted(backup, e.finding()),
          e);
    }
  }

  /** Returns the size of the copy. */
  private long copy(Image image, MappedMedium source) {
    try (PendingPool pending = begin(image.size(), source.permissionsOfCopy())) {
      MappedMedium target = pending.medium();
      Restoration.copy(image, target, target.backing() == Backing.DEVDAX);
      pending.publish();
      try (target) {
        return Header.read(target).size();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** The copy is synced as a whole, so it needs no mode that syncs updates. */
  private PendingPool begin(long size, Permissions permissions) throws IOException {
    Capacity capacity = Capacity.of(size);
    return overwrite && Files.isRegularFile(pool)
        ? PendingPool.beginOver(pool.toRealPath(), size, Durability.PROCESS, capacity, permissions)
        : PendingPool.begin(pool, size, Durability.PROCESS, capacity, overwrite, permissions);
  }

  private PerdureException failure(IOException e) {
    return new PerdureException("cannot restore to " + pool + ": " + Text.reason(e), e);
  }
}
