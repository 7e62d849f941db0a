package io.perdure.runtime;

import org.jspecify.annotations.Nullable;

/**
 * The words in which an operation's methods leave their further results, so that none has to
 * allocate. Each has one meaning, and keeps its value until the next method that sets it. They are
 * a superclass of {@link Guard} so that reaching one takes no extra load.
 */
public abstract sealed class Registers extends Padding permits Guard {
  /** The length of {@link #path}, and of {@link #flushed}. */
  public static final int ARRAY_LENGTH = 48;

  /** The last cell that a walk along links passed. */
  public long pred;

  /** The link at which a walk stopped. */
  public long link;

  /** How many cells the last walk passed, or how many slots the last search of a leaf did. */
  public long hops;

  /** The value of the key that an operation found. */
  public long value;

  /** The node that must be durable before an update may return, or 0. */
  public long nodeToPersist;

  /** The state in which {@link #nodeToPersist} must be durable. */
  public long stateToPersist;

  /** The state of the slot at which a search of a leaf stopped. */
  public long slotState;

  /** The key that a search for the nearest one found. */
  public long nearestKey;

  /** The node that a list flushed last, in this operation or an earlier one. */
  public long lastFlushed;

  /** Takes what was read only to fill the cache, since the compiler drops a read with no use. */
  public long touched;

  /** Arrays that the maps of blocks keep from one operation to the next. */
  public @Nullable Object workspace;

  /** The same, for the byte map of release 1.0. */
  public @Nullable Object probe;

  /** The key under which an index keeps the hint that it gave. */
  public long hintKey;

  /** The pages and slots on the way from the root of a tree to a leaf. */
  public final long[] path = new long[ARRAY_LENGTH];

  /** The links that a search has flushed, and must confirm after its fence. */
  public final long[] flushed = new long[ARRAY_LENGTH];

  Registers() {}
}
