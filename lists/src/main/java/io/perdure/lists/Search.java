package io.perdure.lists;

/**
 * What a search does on meeting an update that is not yet durable. All four give durable
 * linearizability; the first three also give SLE linearizability.
 */
public enum Search {
  /** Persists every such link that it passes, with a psync each. */
  PERSIST_ALL("PA"),
  /** Flushes every such link that it passes, and fences once. */
  ASYNC_PERSIST_ALL("APA"),
  /** Persists only what its answer rests on. */
  PERSIST_LAST("PL"),
  /** Answers from the last durable state, and never writes, flushes or fences. */
  PERSISTENCE_FREE("PF");

  private final String abbreviation;

  Search(String abbreviation) {
    this.abbreviation = abbreviation;
  }

  /** The abbreviation that the paper and the command line use, such as {@code PF}. */
  @Override
  public String toString() {
    return abbreviation;
  }
}
