package io.perdure.checker.subject;

import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import java.util.List;

/** A structure to check, and what it claims. */
public abstract sealed class Subject permits PoolSubject, ForeignSubject {
  /** What a crash has left of a pool. */
  public enum Remains {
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
  public abstract String id();

  public abstract boolean claimsPersistenceFree();

  /** The operations on a structure; one that is listed twice is called twice as often. */
  public abstract List<Verb> verbs(Setup setup, int structure);

  /** The numbers of the keys of a structure, as they follow each other in its list. */
  public abstract List<Integer> inListOrder(Setup setup, int structure);

  /** Whether it is in one of our pools: it has values, and can be dropped, grown and closed. */
  public abstract boolean isInPool();

  /** Whether the pool has a map of blocks, and so a sweep after each crash. */
  public boolean usesBlocks(Setup setup) {
    return false;
  }

  /** Whether its programs have transactions. */
  public boolean transacts() {
    return false;
  }

  /** Throws unless the offline verifier accepts what a crash has left. */
  public void verify(SimulatedMedium medium) {}

  /** Whether a program could make this call in a pool with this setup. */
  public final boolean canCall(Setup setup, Call call) {
    Verb verb = call.verb();
    return call.value() > 0
        && call.steps().stream()
            .allMatch(step -> Call.STEP_VERBS.contains(step.verb()) && canCall(setup, step))
        && (verb != Verb.TRANSACT || setup.neighbour() == null || setup.neighbour().usesBlocks())
        && setup.has(call.key())
        && (verb != Verb.CHURN || call.expected() <= Churn.MOST_QUARTERS)
        && (!verb.hasBounds() || setup.has(call.expected()))
        && (verb.waits() ? isInPool() : verbs(setup, Keys.structure(call.key())).contains(verb));
  }

  /** The bytes that the pool starts with. */
  public abstract long size(Setup setup);

  /** The bytes that it can grow to. */
  public abstract int capacity(Setup setup);

  /** What is on a medium that held the {@code earlier} words before the pool was made. */
  public abstract Remains remains(SimulatedMedium medium, long[] earlier);

  public abstract void create(SimulatedMedium medium);

  /** Opens the pool, recovering it if need be. */
  public abstract Session open(SimulatedMedium medium);
}
