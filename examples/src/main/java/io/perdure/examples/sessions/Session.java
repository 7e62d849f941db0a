package io.perdure.examples.sessions;

import java.time.Instant;

/** Whose session it is, when it ends unless it is used again, and how often it has been used. */
public record Session(String user, Instant expires, long requests) {
  boolean hasExpired(Instant now) {
    return !now.isBefore(expires);
  }

  /** Requests may overtake each other, so the later of the two ends counts. */
  Session usedUntil(Instant end) {
    return new Session(user, end.isAfter(expires) ? end : expires, requests + 1);
  }
}
