package io.perdure.recovery.checker;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Draws the programs of one case. They share a few keys and values, so that calls collide. */
final class Programs {
  private final Subject subject;
  private final SplittableRandom random;
  private final List<Verb> verbs;
  private final int firstKey;
  private final int keys;
  private final int values;

  Programs(Subject subject, SplittableRandom random) {
    this.subject = subject;
    this.random = random;
    this.verbs = subject.verbs();
    this.keys = List.of(1, 2, 2, 3, 3, 4, 6, Contents.KEYS).get(random.nextInt(8));
    this.firstKey =
        keys <= 3 && random.nextBoolean() ? 1 : random.nextInt(Contents.KEYS - keys + 1);
    this.values = !subject.isInPool() ? 1 : random.nextBoolean() ? 4 : Contents.MAX_VALUE;
  }

  Setup setup() {
    return subject.isInPool()
        ? new Setup(random.nextInt(6) == 0, random.nextInt(16) != 0)
        : Setup.PLAIN;
  }

  /** Up to four threads of up to twelve calls. The first may also make, drop, grow and close. */
  List<List<Call>> large(Setup setup) {
    List<List<Call>> program = new ArrayList<>();
    int longest = random.nextBoolean() ? 4 : 12;
    for (int threads = List.of(1, 2, 2, 2, 3, 3, 4).get(random.nextInt(7));
        threads > 0;
        threads--) {
      program.add(calls(1 + random.nextInt(longest), firstKey, keys));
    }
    List<Call> first = program.getFirst();
    if (subject.isInPool()) {
      for (Verb verb : List.of(Verb.DROP, Verb.MAKE_OTHER, Verb.GROW)) {
        if (random.nextInt(8) == 0) {
          first.add(random.nextInt(first.size() + 1), Call.of(verb, random.nextInt(Contents.KEYS)));
        }
      }
      if (random.nextInt(setup.flushes() ? 8 : 2) == 0) {
        first.add(Call.of(random.nextInt(4) == 0 ? Verb.ABANDON : Verb.CLOSE, 0));
      }
    }
    return program;
  }

  /** Two threads with this many calls in all, on up to three neighbouring keys. */
  List<List<Call>> small(int calls) {
    while (true) {
      int range = random.nextInt(1, 4);
      List<List<Call>> program =
          List.of(calls((calls + 1) / 2, 1, range), calls(calls / 2, 1, range));
      if (program.stream().flatMap(List::stream).anyMatch(call -> call.verb().updates())) {
        return program;
      }
    }
  }

  /** One thread that leaves some of the first keys present, and old nodes in the free lines. */
  List<List<Call>> prelude() {
    List<Call> calls = new ArrayList<>();
    for (int key = 1; key < Contents.KEYS - 1; key++) {
      calls.add(Call.of(Verb.INSERT, key));
    }
    for (int key = 1; key < Contents.KEYS - 1; key++) {
      if (key > 3 || random.nextBoolean()) {
        calls.add(Call.of(Verb.REMOVE, key));
      }
    }
    if (subject.isInPool()) {
      calls.add(Call.of(Verb.CLOSE, 0));
    }
    return List.of(calls);
  }

  private List<Call> calls(int count, int from, int range) {
    List<Call> calls = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      calls.add(
          new Call(
              verbs.get(random.nextInt(verbs.size())),
              from + random.nextInt(range),
              1 + random.nextInt(values),
              1 + random.nextInt(Math.min(values, 4))));
    }
    return calls;
  }
}
