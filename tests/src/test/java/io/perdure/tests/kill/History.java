package io.perdure.tests.kill;

import io.perdure.store.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;

/**
 * The check of a pool that may have lost its last moments. It turns the ledger back, and looks for
 * one moment at which a kill could have left just this pool. So the pool has every update, of any
 * thread and structure, that had returned or been seen by then, and none that had not begun.
 *
 * <p>A <em>moment</em> is a length of the {@link Journal}.
 */
public final class History<M extends Model> {
  private final Journal journal;
  private final M present;
  private final M past;

  /** The ledger as it was when the journal was empty. */
  private final Ledger origin;

  /** Gives a new ledger a journal. It keeps more files beside it. */
  History(Path ledger, Function<Path, M> model) {
    this.journal = new Journal(ledger);
    this.present = model.apply(ledger);
    this.past = model.apply(Path.of(ledger + ".past"));
    this.origin = new Ledger(Path.of(ledger + ".origin"));
  }

  public M workload() {
    return present;
  }

  public long now() {
    return journal.length();
  }

  /**
   * Fails unless a store is as at one moment from the earliest on. No writer may be running.
   *
   * @return how many acknowledged updates came after that moment
   */
  public long check(Store store, long earliest) {
    List<Claim> claims = past.claims(store);
    turnTo(now());
    long updates = past.updates();
    if (firstBroken(claims, 0) < 0) {
      return 0;
    }
    turnTo(earliest);
    // Starting with the claim that was broken last, most moments take one look.
    int broken = firstBroken(claims, 0);
    for (long moment = earliest; broken >= 0 && moment < now(); moment++) {
      past.ledger.apply(journal.get(moment));
      broken = firstBroken(claims, broken);
    }
    if (broken >= 0) {
      throw new AssertionError(
          "the pool is as at no moment from %d to %d; at the last, %s"
              .formatted(earliest, now(), claims.get(broken).complaint().get()));
    }
    return updates - past.updates();
  }

  /** Forgets all that came after the moment which the last {@link #check} found. */
  public void rewind() {
    present.ledger.copy(past.ledger);
    origin.copy(past.ledger);
    journal.clear();
    present.signals().setSynced(0);
  }

  private void turnTo(long moment) {
    past.ledger.copy(origin);
    LongStream.range(0, moment).forEach(index -> past.ledger.apply(journal.get(index)));
  }

  /** Goes once round the claims, and returns -1 if all hold. */
  private static int firstBroken(List<Claim> claims, int from) {
    for (int step = 0; step < claims.size(); step++) {
      int index = (from + step) % claims.size();
      if (!claims.get(index).holds().getAsBoolean()) {
        return index;
      }
    }
    return -1;
  }
}
