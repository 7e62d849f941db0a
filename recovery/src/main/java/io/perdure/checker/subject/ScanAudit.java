package io.perdure.checker.subject;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.format.CatalogEntry;

/** Gathers what one scan meets, and objects to a key that is out of its range or out of order. */
final class ScanAudit {
  private final int structure;
  private final CatalogEntry entry;
  private final StructureType<?> type;
  private final boolean descending;

  // The orders that it may still meet.
  private long least = Long.MIN_VALUE;
  private long greatest = Long.MAX_VALUE;

  private Contents seen = Contents.NOTHING_SEEN;

  private ScanAudit(CatalogEntry entry, Call call) {
    this.structure = Keys.structure(call.key());
    this.entry = entry;
    this.type = StructureTypes.of(entry);
    this.descending = call.verb() == Verb.DESCEND;
    if (call.verb().hasBounds()) {
      least = Math.min(order(call.key()), order(call.expected()));
      greatest = Math.max(order(call.key()), order(call.expected()));
    }
  }

  /** Runs a scan or a range over so many keys. Those that it does not cover stay unseen. */
  static Contents of(CheckedStructure checked, Call call, int keys) {
    ScanAudit audit = new ScanAudit(checked.structure().entry(), call);
    audit.seen = audit.seen.withAll(Keys.of(audit.structure, keys).filter(audit::mayMeet), 0);
    checked.scan(audit.least, audit.greatest, audit.descending, audit::meet);
    return audit.seen;
  }

  private void meet(long key, int value) {
    int number = Keys.number(structure, key);
    if (!mayMeet(number) || seen.value(number) != 0 || value == 0) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "after %s a scan meets %s=%d: twice, out of order, out of range or without a value"
              .formatted(seen, Keys.name(number), value));
    }
    if (descending) {
      greatest = order(number);
    } else {
      least = order(number);
    }
    seen = seen.with(number, value);
  }

  private boolean mayMeet(int key) {
    long order = order(key);
    return order >= least && order <= greatest;
  }

  private long order(int key) {
    return CheckedStructure.order(type, entry, Keys.key(key));
  }
}
