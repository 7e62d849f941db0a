package io.perdure.tests.kill;

import io.perdure.examples.sessions.Session;
import java.util.UUID;

/**
 * A token that only one thread logs in, touches and logs out, though any may expire it. Its state
 * is the second at which its session expires, which no two updates share.
 */
final class SessionSlot {
  static final long ABSENT = 0;

  final UUID token;
  final String user;
  private final Ledger.Word clock;

  /** The state that the owner's last acknowledged update gave it. */
  private final Ledger.Word settled;

  /** The state that the owner's last update gives it, even if that has not returned. */
  private final Ledger.Word pending;

  /** A state that an acknowledged expiry has removed. */
  private final Ledger.Word expired;

  SessionSlot(UUID token, String user, Ledger ledger, Ledger.Word clock) {
    this.token = token;
    this.user = user;
    this.clock = clock;
    this.settled = ledger.next();
    this.pending = ledger.next();
    this.expired = ledger.next();
  }

  static long state(Session session) {
    return session == null ? ABSENT : session.expires().getEpochSecond();
  }

  void begin(long state) {
    pending.set(state);
  }

  /** Notes that the update has taken effect. */
  void acknowledge() {
    settled.set(pending.get());
  }

  /** Notes that the update has returned and changed nothing. */
  void withdraw() {
    pending.set(settled.get());
  }

  void noteExpiry(Session session) {
    expired.set(state(session));
  }

  long settled() {
    return settled.get();
  }

  boolean isInDoubt() {
    return pending.get() != settled.get();
  }

  /** Whether a session that cannot have expired is being logged out. */
  boolean isLeaving() {
    return pending.get() == ABSENT && settled.get() > clock.get();
  }

  /** Makes the ledger say what recovery chose for the update that was under way. */
  void settle(Session found) {
    claim(found).verify();
    settled.set(state(found));
    withdraw();
  }

  Claim claim(Session found) {
    long state = state(found);
    return new Claim(
        () ->
            state == ABSENT
                ? Math.min(settled.get(), pending.get()) <= clock.get()
                : state > expired.get() && (state == settled.get() || state == pending.get()),
        () ->
            "token %s expires at %d; acknowledged is %d, begun %d and expired %d, at the time %d"
                .formatted(token, state, settled.get(), pending.get(), expired.get(), clock.get()));
  }
}
