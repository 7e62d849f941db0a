package io.perdure.recovery.checker;

import io.perdure.lists.core.Type;
import io.perdure.runtime.format.CatalogEntry;

/** Gathers what one scan meets, and objects to a key that is out of its range or out of order. */
final class Sighting {
  private final int structure;
  private final CatalogEntry entry;
  private final Type type;

  // The orders that it may still meet.
  private long least = Long.MIN_VALUE;
  private long greatest = Long.MAX_VALUE;

  private Contents seen = Contents.NOTHING_SEEN;

  private Sighting(CatalogEntry entry, Call call) {
    this.structure = Keys.structure(call.key());
    this.entry = entry;
    this.type = Type.of(entry);
    if (call.verb() == Verb.RANGE) {
      least = Math.min(order(call.key()), order(call.expected()));
      greatest = Math.max(order(call.key()), order(call.expected()));
    }
  }

  /** Runs a scan or a range over so many keys. Those that it does not cover stay unseen. */
  static Contents of(Target target, Call call, int keys) {
    Sighting sighting = new Sighting(target.structure().entry(), call);
    sighting.seen =
        sighting.seen.withAll(Keys.of(sighting.structure, keys).filter(sighting::mayMeet), 0);
    target.scan(sighting.least, sighting.greatest, sighting::meet);
    return sighting.seen;
  }

  private void meet(long key, int value) {
    int number = Keys.number(structure, key);
    if (!mayMeet(number) || seen.value(number) != 0 || value == 0) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "after %s a scan meets %s=%d: twice, out of order, out of range or without a value"
              .formatted(seen, Keys.name(number), value));
    }
    least = order(number);
    seen = seen.with(number, value);
  }

  private boolean mayMeet(int key) {
    long order = order(key);
    return order >= least && order <= greatest;
  }

  private long order(int key) {
    return Target.order(type, entry, Keys.key(key));
  }
}
