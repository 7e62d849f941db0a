package io.perdure.tests.kill;

import io.perdure.examples.sessions.Session;
import io.perdure.examples.sessions.SessionStore;
import io.perdure.store.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.random.RandomGenerator;

/**
 * Updates to the example's {@link SessionStore}, and the check of what a crash has left of them.
 * Each update takes the next second of a clock in the ledger. There are three kinds of token:
 *
 * <ul>
 *   <li>Most are {@linkplain SessionSlot slots} of one thread. Those of thread 0 all belong to one
 *       user, the <em>crowd</em>, so logging that user out everywhere is a large transaction.
 *   <li>All threads touch one <em>hot</em> session, which must count every request.
 *   <li>All threads do anything to a few <em>wild</em> tokens, on which the maps must only agree.
 * </ul>
 */
final class SessionWorkload extends Model {
  static final int THREADS = 3;

  /** So long that many sessions are used again before they expire, and many are not. */
  static final Duration LIFETIME = Duration.ofMinutes(50);

  private static final int SLOTS_PER_THREAD = 1024;
  private static final int WILD_TOKENS = 3;
  private static final String CROWD = "crowd";
  private static final UUID HOT = token(-1);

  /** The hot session lives so far ahead of the clock that no expiry reaches it. */
  private static final Duration HOT_LEAD = Duration.ofDays(100_000);

  private final Ledger.Word clock = ledger.next();
  private final Ledger.Word touchesBegun = ledger.next();
  private final Ledger.Word touchesDone = ledger.next();
  private final List<SessionSlot> slots = new ArrayList<>();

  SessionWorkload(Path ledgerFile) {
    super(ledgerFile);
    for (int i = 0; i < THREADS * SLOTS_PER_THREAD; i++) {
      String user = i < SLOTS_PER_THREAD ? CROWD : "u".repeat(1 + i % 300);
      slots.add(new SessionSlot(token(i), user, ledger, clock));
    }
  }

  /** Makes the maps and the hot session in a new store. */
  static void prepare(Store store) {
    new SessionStore(store, LIFETIME).logIn(HOT, "hot", Instant.EPOCH.plus(HOT_LEAD));
  }

  /** Runs one random operation. */
  void operate(SessionStore sessions, SessionMaps maps, int thread, RandomGenerator random) {
    Instant now = tick();
    SessionSlot slot = anySlot(thread, random);
    int choice = random.nextInt(200);
    if (choice < 70) {
      slot.begin(expiry(now));
      sessions.logIn(slot.token, slot.user, now);
      slot.acknowledge();
    } else if (choice < 120) {
      touch(sessions, slot, now);
    } else if (choice < 135) {
      slot.begin(SessionSlot.ABSENT);
      sessions.logOut(slot.token);
      slot.acknowledge();
    } else if (choice < 165) {
      touchesBegun.add(1);
      require(sessions.touch(HOT, now.plus(HOT_LEAD)), "the hot session has ended");
      touchesDone.add(1);
    } else if (choice < 199) {
      UUID wild = token(-2 - random.nextInt(WILD_TOKENS));
      switch (random.nextInt(4)) {
        case 0 -> sessions.logIn(wild, "wild " + thread, now);
        case 1 -> sessions.touch(wild, now);
        case 2 -> sessions.logOut(wild);
        default -> maps.checkInTransaction(wild);
      }
    } else {
      sessions.expire(now).forEach(this::noteExpiry);
    }
    updates.add(1);
  }

  /** The control: logs one of the thread's own slots in, without a transaction. */
  void logInKeyByKey(SessionMaps maps, int thread, RandomGenerator random) {
    Instant now = tick();
    SessionSlot slot = anySlot(thread, random);
    slot.begin(expiry(now));
    maps.putKeyByKey(slot.token, new Session(slot.user, now.plus(LIFETIME), 0));
    slot.acknowledge();
    updates.add(1);
  }

  /** The large transaction. Only thread 0 may call it. */
  void logOutCrowd(SessionStore sessions) {
    crowd().forEach(slot -> slot.begin(SessionSlot.ABSENT));
    signals.inBatch(() -> sessions.logOutEverywhere(CROWD));
    crowd().forEach(SessionSlot::acknowledge);
    updates.add(1);
  }

  /** Makes the ledger say what recovery chose for the updates that were under way. */
  void settle(SessionMaps maps) {
    for (SessionSlot slot : slots) {
      if (slot.isInDoubt()) {
        slot.settle(maps.sessions.get(slot.token));
      }
    }
    long requests = maps.sessions.get(HOT).requests();
    hotClaim(requests).verify();
    touchesDone.set(requests);
    touchesBegun.set(requests);
  }

  @Override
  List<Claim> claims(Store store) {
    Map<UUID, Session> found = new SessionMaps(store).readIfTheyAgree();
    Map<UUID, Session> strangers = new HashMap<>(found);
    require(strangers.remove(HOT) != null, "the hot session is lost");
    List<Claim> claims = new ArrayList<>(List.of(hotClaim(found.get(HOT).requests())));
    slots.forEach(slot -> claims.add(slot.claim(strangers.remove(slot.token))));
    claims.add(new Claim(() -> crowdIsWhole(found), () -> "the crowd is logged out in part"));
    for (int i = 0; i < WILD_TOKENS; i++) {
      strangers.remove(token(-2 - i));
    }
    require(strangers.isEmpty(), "nobody made these sessions: " + strangers);
    return claims;
  }

  private void touch(SessionStore sessions, SessionSlot slot, Instant now) {
    slot.begin(expiry(now));
    if (sessions.touch(slot.token, now)) {
      require(slot.settled() > now.getEpochSecond(), "a session that had ended was touched");
      slot.acknowledge();
    } else {
      require(slot.settled() <= clock.get(), "a live session could not be touched");
      slot.withdraw();
    }
  }

  private void noteExpiry(UUID token, Session session) {
    long number = token.getLeastSignificantBits();
    if (number >= 0) {
      slots.get((int) number).noteExpiry(session);
    }
  }

  private Claim hotClaim(long requests) {
    return new Claim(
        () -> touchesDone.get() <= requests && requests <= touchesBegun.get(),
        () ->
            "the hot session counts %d requests; %d were acknowledged and %d begun"
                .formatted(requests, touchesDone.get(), touchesBegun.get()));
  }

  private boolean crowdIsWhole(Map<UUID, Session> found) {
    return crowd().stream()
            .filter(SessionSlot::isLeaving)
            .map(slot -> found.containsKey(slot.token))
            .distinct()
            .count()
        <= 1;
  }

  private List<SessionSlot> crowd() {
    return slots.subList(0, SLOTS_PER_THREAD);
  }

  private SessionSlot anySlot(int thread, RandomGenerator random) {
    return slots.get(thread * SLOTS_PER_THREAD + random.nextInt(SLOTS_PER_THREAD));
  }

  private Instant tick() {
    return Instant.ofEpochSecond(clock.add(1));
  }

  private static long expiry(Instant now) {
    return now.plus(LIFETIME).getEpochSecond();
  }

  /** The high half is scattered, so that the tokens of all threads lie among each other. */
  private static UUID token(long number) {
    return new UUID(number * 0x9e37_79b9_7f4a_7c15L, number);
  }

  private static void require(boolean holds, String complaint) {
    if (!holds) {
      throw new AssertionError(complaint);
    }
  }
}
