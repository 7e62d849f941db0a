package io.perdure.tests.kill;

import io.perdure.store.Store;
import java.nio.file.Path;
import java.util.List;

/** What a writer notes in its {@link Ledger}, and what a pool must hold according to that. */
public abstract class Model {
  final Path ledgerFile;
  final Ledger ledger;
  final Signals signals;
  final Ledger.Word updates;

  Model(Path ledgerFile) {
    this.ledgerFile = ledgerFile;
    this.ledger = new Ledger(ledgerFile);
    this.signals = new Signals(ledger);
    this.updates = ledger.next();
  }

  /** How many updates have been acknowledged. */
  public final long updates() {
    return updates.get();
  }

  public final Signals signals() {
    return signals;
  }

  /** Fails if an acknowledged update is lost, or anything is there that nobody put there. */
  public final void check(Store store) {
    claims(store).forEach(Claim::verify);
  }

  /** Runs a call that makes all earlier updates durable, and notes that it has. */
  final void sync(Runnable call) {
    long moment = ledger.now();
    call.run();
    signals.setSynced(moment);
  }

  /** Reads the whole store, and fails at once on what no ledger could allow. */
  abstract List<Claim> claims(Store store);
}
