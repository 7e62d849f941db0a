package io.perdure.checker.search;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.Family;
import java.util.List;
import java.util.stream.Stream;

/**
 * A program for a {@link StallSearch}. It aims at a window of a step or two, in which the other
 * threads must make just the right calls, so that the random search seldom hits it.
 *
 * @param present the keys that have the value 1 when it starts
 */
record Race(Setup setup, List<Integer> present, List<List<Call>> program) {
  private static final Setup ROOMY = Setup.PLAIN.beside(null, 64);

  /** Those that apply to a subject. */
  static List<Race> of(PoolSubject subject) {
    if (subject.transacts()) {
      return List.of(lateMark(), unannouncedUpdate());
    }
    boolean hasHints = subject.type().usesBlocks() && subject.type().family() == Family.HASH;
    return hasHints ? staleHints(subject) : List.of();
  }

  /** The program that fills the pool. */
  List<List<Call>> prelude() {
    Stream<Call> puts = present.stream().map(key -> put(key, 1));
    return List.of(Stream.concat(puts, Stream.of(Call.of(Verb.CLOSE, 0))).toList());
  }

  /**
   * A commit stalls before it marks a slot. Another finishes it and puts the old values back, so
   * the mark is still placed.
   */
  private static Race lateMark() {
    return new Race(
        ROOMY,
        List.of(1, 2),
        List.of(
            List.of(transaction(put(1, 2), put(2, 2))),
            List.of(transaction(put(1, 1), put(2, 1)))));
  }

  /**
   * A transaction stalls between two reads, and an update of its first key stalls before it is
   * announced. A third thread sees that update, and then changes the second key.
   */
  private static Race unannouncedUpdate() {
    return new Race(
        ROOMY,
        List.of(1, 2),
        List.of(
            List.of(transaction(Call.of(Verb.GET, 1), Call.of(Verb.GET, 2))),
            List.of(put(1, 2)),
            List.of(Call.of(Verb.GET, 1), put(2, 2))));
  }

  /**
   * A lookup leaves a hint, and inserts split its leaf. In the first race the split stalls before
   * it removes the hint, and another thread removes the key from the new leaf and comes back for
   * it. In the second the lookup stalls until after the split, and the old leaf is then reused.
   */
  private static List<Race> staleHints(PoolSubject subject) {
    Setup setup = ROOMY.withKeys(3 * Keys.FEW);
    List<Integer> keys = subject.inListOrder(setup, 0);
    // Only a tree with a branch has hints, and the first half of the keys gives it one.
    List<Integer> present = keys.subList(0, keys.size() / 2);
    int key = present.getLast();
    Call lookup = Call.of(Verb.GET, key);
    // It takes every free line, so it takes those of the old leaf.
    Call churn = new Call(Verb.CHURN, 0, 3, setup.spareLines());
    List<Call> splits =
        keys.stream().skip(present.size()).limit(4).map(next -> put(next, 1)).toList();
    return List.of(
        new Race(
            setup,
            present,
            List.of(
                Stream.concat(Stream.of(lookup), splits.stream()).toList(),
                List.of(Call.of(Verb.REMOVE, key), Call.of(Verb.INSERT, key)))),
        new Race(setup, present, List.of(List.of(lookup, churn, lookup), splits)));
  }

  private static Call transaction(Call... steps) {
    return Call.transaction(List.of(steps), false);
  }

  private static Call put(int key, int value) {
    return new Call(Verb.PUT, key, value, 0);
  }
}
