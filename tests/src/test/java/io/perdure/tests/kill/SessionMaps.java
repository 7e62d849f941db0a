package io.perdure.tests.kill;

import io.perdure.examples.sessions.Session;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** The three maps of the example's session store, opened behind its back. */
final class SessionMaps {
  /** An index does not say what the sessions say. */
  static final class Disagreement extends AssertionError {
    private static final long serialVersionUID = 1;

    Disagreement(String how) {
      super("the maps disagree: " + how);
    }
  }

  record UserKey(String user, UUID token) {}

  record ExpiryKey(Instant expires, UUID token) {}

  final Map<UUID, Session> sessions;
  private final Map<UserKey, Instant> byUser;
  private final Map<ExpiryKey, String> byExpiry;
  private final Store store;

  SessionMaps(Store store) {
    this.store = store;
    this.sessions = store.map("sessions", Codec.uuid(), Codec.record(Session.class));
    this.byUser = store.sortedMap("by user", Codec.record(UserKey.class), Codec.instant());
    this.byExpiry = store.sortedMap("by expiry", Codec.record(ExpiryKey.class), Codec.string());
  }

  /** Returns the sessions, if each index has an entry for each of them and no other. */
  Map<UUID, Session> readIfTheyAgree() {
    Map<UUID, Session> found = new HashMap<>(sessions);
    Map<UserKey, Instant> users = new HashMap<>(byUser);
    Map<ExpiryKey, String> expiries = new HashMap<>(byExpiry);
    found.forEach(
        (token, session) ->
            compare(
                session,
                users.remove(new UserKey(session.user(), token)),
                expiries.remove(new ExpiryKey(session.expires(), token))));
    if (!users.isEmpty() || !expiries.isEmpty()) {
      throw new Disagreement("there are no sessions for " + users + " and " + expiries);
    }
    return found;
  }

  /** Fails if a transaction sees a session that is not in both indexes. */
  void checkInTransaction(UUID token) {
    store.transact(
        tx -> {
          Session session = tx.get(sessions, token);
          if (session != null) {
            compare(
                session,
                tx.get(byUser, new UserKey(session.user(), token)),
                tx.get(byExpiry, new ExpiryKey(session.expires(), token)));
          }
        });
  }

  /** Makes the updates of a login one after another, as a program without transactions would. */
  void putKeyByKey(UUID token, Session session) {
    Session old = sessions.put(token, session);
    if (old != null) {
      byUser.remove(new UserKey(old.user(), token));
      byExpiry.remove(new ExpiryKey(old.expires(), token));
    }
    byUser.put(new UserKey(session.user(), token), session.expires());
    byExpiry.put(new ExpiryKey(session.expires(), token), session.user());
  }

  private static void compare(Session session, Instant expires, String user) {
    if (!session.expires().equals(expires) || !session.user().equals(user)) {
      throw new Disagreement("for " + session + " the indexes have " + expires + " and " + user);
    }
  }
}
