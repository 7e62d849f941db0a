package io.perdure.checker.search;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.Family;
import java.util.ArrayList;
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
    return hasHints ? List.of(staleHint(subject)) : List.of();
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
   * A lookup leaves a hint, and inserts split its leaf. The split stalls before it removes the
   * hint. Another thread removes the key from the new leaf, and is then led to the old one.
   */
  private static Race staleHint(PoolSubject subject) {
    Setup setup = ROOMY.withKeys(3 * Keys.FEW);
    List<Integer> keys = subject.inListOrder(setup, 0);
    // Only a tree with a branch has hints, and the first half of the keys gives it one.
    int half = keys.size() / 2;
    int last = keys.get(half - 1);
    List<Call> splits = new ArrayList<>(List.of(Call.of(Verb.GET, last)));
    keys.subList(half, half + Keys.FEW).forEach(key -> splits.add(put(key, 1)));
    return new Race(
        setup,
        keys.subList(0, half),
        List.of(splits, List.of(Call.of(Verb.REMOVE, last), Call.of(Verb.INSERT, last))));
  }

  private static Call transaction(Call... steps) {
    return Call.transaction(List.of(steps), false);
  }

  private static Call put(int key, int value) {
    return new Call(Verb.PUT, key, value, 0);
  }
}
