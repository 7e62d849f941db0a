package io.perdure.examples.sessions;

import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Store;
import io.perdure.store.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * The sessions of a web site by their tokens, with an index by user and one by the time of expiry.
 * It is safe for any number of threads. Every change is a transaction, so neither another thread
 * nor a crash can leave the three maps at odds. {@code docs/tutorial.md} builds it step by step.
 */
public final class SessionStore {
  record UserKey(String user, UUID token) {}

  record ExpiryKey(Instant expires, UUID token) {}

  private final Store store;
  private final Duration lifetime;
  private final ConcurrentMap<UUID, Session> sessions;
  private final DurableSortedMap<UserKey, Instant> byUser;
  private final DurableSortedMap<ExpiryKey, String> byExpiry;

  /** Opens the maps, and makes them if need be. A session ends when unused for its lifetime. */
  public SessionStore(Store store, Duration lifetime) {
    this.store = store;
    this.lifetime = lifetime;
    sessions = store.map("sessions", Codec.uuid(), Codec.record(Session.class));
    byUser = store.sortedMap("by user", Codec.record(UserKey.class), Codec.instant());
    byExpiry = store.sortedMap("by expiry", Codec.record(ExpiryKey.class), Codec.string());
  }

  /** Starts a session, in place of any that has this token. */
  public void logIn(UUID token, String user, Instant now) {
    store.transact(
        tx -> {
          remove(tx, token);
          add(tx, token, new Session(user, now.plus(lifetime), 0));
        });
  }

  /** Ends a session, if there is one. */
  public void logOut(UUID token) {
    store.transact(tx -> remove(tx, token));
  }

  /** Counts a request and prolongs its session. Returns false if there is no live session. */
  public boolean touch(UUID token, Instant now) {
    return store.transactAndGet(
        tx -> {
          Session old = tx.get(sessions, token);
          if (old == null || old.hasExpired(now)) {
            return false;
          }
          remove(tx, token);
          add(tx, token, old.usedUntil(now.plus(lifetime)));
          return true;
        });
  }

  /** Returns the session that has a token, or null. It may have expired. */
  public @Nullable Session find(UUID token) {
    return sessions.get(token);
  }

  /** Returns the tokens of a user's sessions, with those that have expired but are still stored. */
  public List<UUID> tokensOf(String user) {
    return byUser.startingWith(user).keySet().stream().map(UserKey::token).toList();
  }

  /** Ends all the sessions of a user at once. One that starts meanwhile may stay. */
  public void logOutEverywhere(String user) {
    List<UUID> tokens = tokensOf(user);
    store.transact(
        tx -> {
          for (UUID token : tokens) {
            if (tx.containsKey(byUser, new UserKey(user, token))) {
              remove(tx, token);
            }
          }
        });
  }

  /** Removes the sessions that have expired, and returns them. */
  public Map<UUID, Session> expire(Instant now) {
    Map<UUID, Session> ended = new LinkedHashMap<>();
    for (ExpiryKey key : byExpiry.keySet()) {
      if (key.expires().isAfter(now)) {
        break;
      }
      // The session may have been prolonged or ended since the scan saw it.
      Session session =
          store.transactAndGet(
              tx -> tx.containsKey(byExpiry, key) ? remove(tx, key.token()) : null);
      if (session != null) {
        ended.put(key.token(), session);
      }
    }
    return ended;
  }

  private void add(Transaction tx, UUID token, Session session) {
    tx.put(sessions, token, session);
    tx.put(byUser, new UserKey(session.user(), token), session.expires());
    tx.put(byExpiry, new ExpiryKey(session.expires(), token), session.user());
  }

  private @Nullable Session remove(Transaction tx, UUID token) {
    Session session = tx.get(sessions, token);
    if (session != null) {
      tx.remove(sessions, token);
      tx.remove(byUser, new UserKey(session.user(), token));
      tx.remove(byExpiry, new ExpiryKey(session.expires(), token));
    }
    return session;
  }
}
