package io.perdure.examples.sessions;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/** A morning in the life of a {@link SessionStore}, with a restart in the middle. */
public final class SessionsDemo {
  private static final Duration LIFETIME = Duration.ofMinutes(30);

  private SessionsDemo() {}

  /** Takes the path of a pool. */
  public static void main(String[] args) {
    Path pool = Path.of(args[0]);
    UUID laptop = UUID.randomUUID();
    UUID phone = UUID.randomUUID();
    UUID desktop = UUID.randomUUID();

    StoreOptions options = StoreOptions.defaults().durability(Durability.BUFFERED);
    try (Store store = Store.openOrCreate(pool, options)) {
      SessionStore sessions = new SessionStore(store, LIFETIME);
      sessions.logIn(laptop, "ada", at("09:00"));
      sessions.logIn(phone, "ada", at("09:05"));
      sessions.logIn(desktop, "grace", at("09:10"));
      sessions.touch(laptop, at("09:20"));
      sessions.logOut(desktop);
      store.sync(); // From here on, not even a loss of power brings that session back.
    }

    try (Store store = Store.open(pool, options)) {
      SessionStore sessions = new SessionStore(store, LIFETIME);
      System.out.println("sessions of ada: " + sessions.tokensOf("ada").size());
      System.out.println("sessions of grace: " + sessions.tokensOf("grace").size());
      System.out.println("expired at 09:40: " + sessions.expire(at("09:40")).values());
      System.out.println("the laptop has " + sessions.find(laptop));
      sessions.logOutEverywhere("ada");
      System.out.println("the laptop is let in: " + sessions.touch(laptop, at("09:45")));
    }
  }

  private static Instant at(String time) {
    return Instant.parse("2030-01-01T" + time + ":00Z");
  }
}
