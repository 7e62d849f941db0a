package io.perdure.recovery.checker;

import java.util.List;

/** A structure to check, and what it claims. */
public abstract sealed class Subject permits PoolSubject, ForeignSubject {
  /** What a crash has left of a pool. */
  enum Remains {
    POOL,
    /** What was there before its creation, or nothing. */
    NO_POOL,
    /** A pool that refuses to open, since it may have lost pages. */
    REFUSED
  }

  Subject() {}

  /** Whether an update that recovery keeps could always have been seen before the crash. */
  public abstract boolean claimsSle();

  /** What a replay id starts with. */
  abstract String id();

  abstract boolean claimsPersistenceFree();

  /** The operations on a structure; one that is listed twice is called twice as often. */
  abstract List<Verb> verbs(Setup setup, int structure);

  /** The numbers of the keys of a structure, as they follow each other in its list. */
  abstract List<Integer> inListOrder(Setup setup, int structure);

  /** Whether it is in one of our pools: it has values, and can be dropped, grown and closed. */
  abstract boolean isInPool();

  /** Whether a case, which may come from anywhere, holds only what a program could. */
  final boolean canRun(Case run) {
    return (isInPool() || run.setup().equals(Setup.PLAIN))
        && run.eras().stream()
            .flatMap(era -> era.program().stream().flatMap(List::stream))
            .allMatch(call -> canCall(run.setup(), call));
  }

  private boolean canCall(Setup setup, Call call) {
    Verb verb = call.verb();
    return call.value() > 0
        && setup.has(call.key())
        && (verb != Verb.CHURN || call.expected() <= Churn.MOST_QUARTERS)
        && (verb != Verb.RANGE || setup.has(call.expected()))
        && (verb.waits() ? isInPool() : verbs(setup, Keys.structure(call.key())).contains(verb));
  }

  /** The bytes that the pool starts with. */
  abstract long size(Setup setup);

  /** The bytes that it can grow to. */
  abstract int capacity(Setup setup);

  abstract Remains remains(Machine machine, EarlierPool earlier);

  abstract void create(Machine machine);

  /** Opens the pool, recovering it if need be. */
  abstract Session open(Machine machine);
}
