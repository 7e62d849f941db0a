package io.perdure.checker.search;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Scale;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.Churn;
import io.perdure.checker.subject.Subject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Draws the programs of one case. Their calls share a few values, and mostly a few keys that are
 * next to each other in their list, so that they collide.
 */
final class Programs {
  private static final int RELAY_LEGS = 16;

  private final Subject subject;
  private final Setup setup;
  private final SplittableRandom random;
  private final int values;

  /** For each structure, the keys that most calls use. */
  private final List<List<Integer>> hotKeys = new ArrayList<>();

  Programs(Subject subject, Setup setup, SplittableRandom random) {
    this.subject = subject;
    this.setup = setup;
    this.random = random;
    this.values = !subject.isInPool() ? 1 : pick(4, Contents.MAX_VALUE);
    // In a list only neighbours collide, but in a tree all the keys of a leaf do. Transactions
    // conflict only over the same keys.
    int width =
        subject.usesBlocks(setup) && !subject.transacts()
            ? pick(1, 2, 2, 3, 3, 4, 6, Keys.FEW, Keys.FEW, setup.keys())
            : pick(1, 1, 2, 2, 3, 3, 4, 6, Keys.FEW, setup.keys());
    int first = random.nextInt(setup.keys() - width + 1);
    for (int structure = 0; structure < setup.structures(); structure++) {
      hotKeys.add(subject.inListOrder(setup, structure).subList(first, first + width));
    }
  }

  /**
   * Up to four threads: all short, all long, or a long one beside short ones. The first may also
   * make, drop, grow, compact and close, and any may sweep.
   *
   * @param contents what the structures may hold when it starts
   */
  List<List<Call>> large(Contents contents, Scale scale) {
    if (subject.transacts() && random.nextInt(4) == 0) {
      return readersAndWriters();
    }
    if (subject.transacts() && contents.size(0) <= setup.keys() - 3 && random.nextInt(3) == 0) {
      return raceForSlots(contents);
    }
    if (subject.usesBlocks(setup)
        && !subject.transacts()
        && subject.verbs(setup, 0).contains(Verb.FLOOR)
        && random.nextInt(6) == 0) {
      return relay();
    }
    List<List<Call>> program = new ArrayList<>();
    int longest = scale == Scale.MINIMAL ? pick(4, 12) : pick(4, 12, 40, 40);
    int threads = longest <= 12 ? pick(1, 2, 2, 2, 3, 3, 4) : pick(2, 2, 3);
    int longestOther = random.nextInt(3) == 0 ? 4 : longest;
    List<List<Verb>> verbs = drawVerbs();
    boolean alike = random.nextBoolean();
    while (program.size() < threads) {
      int most = program.isEmpty() ? longest : longestOther;
      program.add(calls(random.nextInt(most / 4, most + 1), contents, alike ? verbs : drawVerbs()));
    }
    Collections.swap(program, 0, random.nextInt(threads));
    // Without a log a sync has only one thing to show, and the smallest cases show it.
    if (setup.isLogged() || (!setup.flushes() && scale == Scale.MINIMAL)) {
      for (int syncs = pick(0, 0, 1, 2); syncs > 0; syncs--) {
        List<Call> calls = pick(program);
        calls.add(random.nextInt(calls.size() + 1), Call.of(Verb.SYNC, 0));
      }
    }
    if (subject.usesBlocks(setup)) {
      addSweeps(program);
    }
    if (subject.isInPool()) {
      addManagement(program.getFirst());
    }
    return program;
  }

  /** Two threads with this many calls in all, on up to three neighbouring keys. */
  List<List<Call>> small(int calls) {
    // Churn has too many steps for every schedule of it to be run.
    List<Verb> verbs =
        subject.verbs(setup, 0).stream()
            .filter(verb -> verb.hasKey() && verb != Verb.TRANSACT)
            .toList();
    while (true) {
      List<Integer> keys = List.of(1, 2, 3).subList(0, random.nextInt(1, 4));
      List<List<Call>> program = List.of(new ArrayList<>(), new ArrayList<>());
      for (int call = 0; call < calls; call++) {
        program
            .get(call % 2)
            .add(
                subject.transacts() && (call == 0 || random.nextBoolean())
                    ? transaction(pick(1, 2, 2, 3), _ -> keys)
                    : call(pick(verbs), keys));
      }
      if (program.stream().flatMap(List::stream).anyMatch(call -> call.verb().updates())) {
        return program;
      }
    }
  }

  /** One thread that leaves some of the first keys present, and old nodes in the free lines. */
  List<List<Call>> smallPrelude() {
    List<Call> calls = new ArrayList<>();
    for (int key = 1; key < Keys.FEW - 1; key++) {
      calls.add(Call.of(Verb.INSERT, key));
    }
    for (int key = 1; key < Keys.FEW - 1; key++) {
      if (key > 3 || random.nextBoolean()) {
        calls.add(Call.of(Verb.REMOVE, key));
      }
    }
    if (setup.neighbour() != null) {
      calls.add(Call.of(Verb.INSERT, Keys.first(1) + 1 + random.nextInt(3)));
    }
    if (subject.isInPool()) {
      calls.add(Call.of(Verb.CLOSE, 0));
    }
    return List.of(calls);
  }

  /**
   * One thread that fills and thins the structures by turns, which may fill the pool. The order of
   * the keys shapes an index: a hash map that gets them in falling order never adds a bucket.
   */
  List<List<Call>> largePrelude() {
    List<Call> calls = new ArrayList<>();
    for (int turn = 0, turns = pick(1, 2, 3, 4); turn < turns; turn++) {
      List<Integer> keys =
          new ArrayList<>(subject.inListOrder(setup, random.nextInt(setup.structures())));
      switch (random.nextInt(4)) {
        case 0 -> {}
        case 1 -> Collections.reverse(keys);
        default -> Collections.shuffle(keys, random);
      }
      Verb verb = turn % 2 == 1 && random.nextInt(3) != 0 ? Verb.REMOVE : Verb.INSERT;
      // Branches merge only once nearly all of their keys are gone.
      int quarters = pick(2, 3, verb == Verb.INSERT || subject.usesBlocks(setup) ? 4 : 1);
      for (int key : keys) {
        if (random.nextInt(4) < quarters) {
          calls.add(call(verb, List.of(key)));
        }
      }
    }
    if (subject.isInPool() && random.nextBoolean()) {
      calls.add(Call.of(Verb.CLOSE, 0));
    }
    return List.of(calls);
  }

  /**
   * One thread adds a hot key before it removes the last, again and again, while another seeks the
   * nearest. So a search that it overtakes may find none of them, though one is always there.
   */
  private List<List<Call>> relay() {
    List<Integer> keys = hotKeys.getFirst();
    List<Call> updates = new ArrayList<>();
    List<Call> searches = new ArrayList<>();
    for (int held = pick(keys); searches.size() < RELAY_LEGS; ) {
      int next = pick(keys);
      updates.add(Call.of(Verb.INSERT, next));
      if (next != held) {
        updates.add(Call.of(Verb.REMOVE, held));
      }
      held = next;
      searches.add(
          random.nextBoolean()
              ? Call.of(Verb.CEILING, keys.getFirst())
              : Call.of(Verb.FLOOR, keys.getLast()));
    }
    return List.of(updates, searches);
  }

  /**
   * One thread reads two keys in each of its transactions, while one or two others keep changing
   * them in one way. A change that goes unnoticed lets it see a pair that never existed.
   */
  private List<List<Call>> readersAndWriters() {
    List<Integer> keys =
        List.of(pick(pick(hotKeys)), pick(allKeys(random.nextInt(setup.structures()))));
    List<Call> reads = keys.stream().map(key -> Call.of(Verb.GET, key)).toList();
    List<List<Call>> program = new ArrayList<>();
    program.add(Collections.nCopies(RELAY_LEGS, Call.transaction(reads, false)));
    for (int writers = pick(1, 2, 2); writers > 0; writers--) {
      Verb verb = pick(List.of(Verb.PUT, Verb.PUT, Verb.PUT_PAIR, Verb.TRANSACT));
      // It may only look at the first key, and so pass on a change that another has made.
      boolean looks = writers == 2 && random.nextBoolean();
      List<Call> calls = new ArrayList<>();
      while (calls.size() < RELAY_LEGS) {
        List<Integer> key = List.of(keys.get(calls.size() % 2));
        Verb next = random.nextInt(4) == 0 ? Verb.REMOVE : verb;
        Call call = call(looks && calls.size() % 2 == 0 ? Verb.GET : next, key);
        calls.add(
            call.verb() == Verb.TRANSACT
                ? Call.transaction(List.of(call(Verb.PUT, key), call(Verb.PUT, keys)), false)
                : call);
      }
      program.add(calls);
    }
    return program;
  }

  /**
   * A transaction takes a slot for one absent key, and may then lose a second to another thread. So
   * its commit fails, while the insert of a third key may be passing that slot.
   */
  private List<List<Call>> raceForSlots(Contents contents) {
    List<Integer> absent = new ArrayList<>(allKeys(0));
    absent.removeIf(key -> contents.value(key) != 0);
    Collections.shuffle(absent, random);
    Call first = Call.of(pick(List.of(Verb.GET, Verb.GET, Verb.PUT)), absent.get(0));
    Call contested = Call.of(Verb.INSERT, absent.get(1));
    List<Call> rival = new ArrayList<>(List.of(contested, Call.of(Verb.GET, first.key())));
    rival.subList(pick(0, 1, 2, 2), 2).clear();
    for (int key : absent.subList(2, Math.min(absent.size(), pick(3, 4, 6)))) {
      Call insert = Call.of(Verb.INSERT, key);
      rival.add(random.nextBoolean() ? insert : Call.transaction(List.of(insert), false));
    }
    Call racer =
        random.nextInt(4) == 0 ? contested : Call.transaction(List.of(first, contested), false);
    return List.of(List.of(racer), rival);
  }

  /** A sweep mostly has a thread of its own, as it does in a store. */
  private void addSweeps(List<List<Call>> program) {
    for (int sweeps = pick(0, 0, 1, 1, 1, 2); sweeps > 0; sweeps--) {
      Call sweep = new Call(Verb.SWEEP, 0, pick(1, 1, 1, 2), 1);
      if (program.size() < Position.WORKERS && random.nextInt(4) != 0) {
        program.add(new ArrayList<>(List.of(sweep)));
      } else {
        List<Call> calls = pick(program);
        calls.add(random.nextInt(calls.size() + 1), sweep);
      }
    }
  }

  private void addManagement(List<Call> calls) {
    // Only a pool that grows is ever shortened, and only maps of blocks move.
    if (random.nextInt((setup.grows() ? 2 : 8) * (subject.usesBlocks(setup) ? 1 : 3)) == 0) {
      // The later it comes, the more there is to move.
      int earliest = random.nextInt(calls.size() + 1);
      calls.add(Math.max(earliest, random.nextInt(calls.size() + 1)), Call.of(Verb.COMPACT, 0));
    }
    for (Verb verb : List.of(Verb.DROP, Verb.MAKE_OTHER, Verb.GROW)) {
      // Growing moves a log.
      if (random.nextInt(verb == Verb.GROW && setup.isLogged() ? 3 : 8) == 0) {
        int key = Keys.first(random.nextInt(setup.structures())) + random.nextInt(Keys.FEW);
        calls.add(random.nextInt(calls.size() + 1), Call.of(verb, key));
      }
    }
    if (random.nextInt(setup.flushes() ? 8 : 2) == 0) {
      calls.add(Call.of(random.nextInt(4) == 0 ? Verb.ABANDON : Verb.CLOSE, 0));
    }
  }

  /** The calls of one thread, given its verbs for each structure. */
  private List<Call> calls(int count, Contents before, List<List<Verb>> verbs) {
    boolean roams = random.nextInt(6) == 0;
    IntFunction<List<Integer>> keys = roams ? this::allKeys : hotKeys::get;
    List<Call> calls = new ArrayList<>();
    Contents contents = before;
    while (calls.size() < count) {
      int structure = random.nextInt(setup.structures());
      Verb verb = pick(verbs.get(structure));
      Call call = verb == Verb.TRANSACT ? transaction(keys) : call(verb, keys.apply(structure));
      // Most of the updates that would change nothing if the thread ran alone are drawn again.
      Contents after = call.apply(contents);
      if (!verb.updates()
          || verb == Verb.TRANSACT
          || !after.equals(contents)
          || random.nextInt(3) == 0) {
        calls.add(call);
        contents = after;
      }
    }
    return calls;
  }

  /**
   * Often a thread has only a few verbs, as in swarm testing (Groce et al. 2012), so that a rare
   * one gets many chances in some programs instead of few in all.
   */
  private List<List<Verb>> drawVerbs() {
    List<List<Verb>> drawn = new ArrayList<>();
    for (int structure = 0; structure < setup.structures(); structure++) {
      List<Verb> all = subject.verbs(setup, structure);
      List<Verb> kinds = all.stream().distinct().toList();
      drawn.add(
          switch (random.nextInt(4)) {
            case 0 -> List.of(pick(kinds), pick(kinds));
            case 1 -> List.of(Verb.INSERT, Verb.REMOVE, pick(kinds));
            default -> all;
          });
    }
    if (subject.transacts()) {
      // A thread has few transactions, as many as other calls, or mostly transactions.
      int weight = pick(0, 1, 1, 4);
      drawn.replaceAll(
          verbs ->
              Stream.concat(
                      verbs.stream(),
                      Collections.nCopies(weight * verbs.size(), Verb.TRANSACT).stream())
                  .toList());
    }
    return drawn;
  }

  /** Most have a few hot keys. The others have so many keys that they fill and split leaves. */
  private Call transaction(IntFunction<List<Integer>> keys) {
    return random.nextInt(12) == 0
        ? transaction(pick(6, 10, 16), this::allKeys)
        : transaction(pick(1, 2, 2, 2, 3, 3, 4, 5), keys);
  }

  /** A transaction of so many steps, given the keys for each structure. */
  private Call transaction(int count, IntFunction<List<Integer>> keys) {
    List<Verb> verbs =
        switch (random.nextInt(6)) {
          case 0 -> List.of(Verb.GET);
          case 1 -> List.of(pick(Call.STEP_VERBS), pick(Call.STEP_VERBS));
          default -> Call.STEP_VERBS;
        };
    List<Call> steps = new ArrayList<>();
    while (steps.size() < count) {
      int structure = random.nextInt(setup.structures());
      int key = Keys.first(structure) + pick(keys.apply(structure)) % Keys.MOST;
      steps.add(call(pick(verbs), List.of(key)));
    }
    return Call.transaction(steps, random.nextInt(16) == 0);
  }

  private List<Integer> allKeys(int structure) {
    return Keys.of(structure, setup.keys()).boxed().toList();
  }

  private Call call(Verb verb, List<Integer> keys) {
    int key = pick(keys);
    int expected =
        switch (verb) {
          case RANGE, DESCEND -> Keys.first(Keys.structure(key)) + random.nextInt(setup.keys());
          case CHURN -> random.nextInt(Churn.MOST_QUARTERS + 1);
          default -> 1 + random.nextInt(Math.min(values, 4));
        };
    return new Call(verb, key, 1 + random.nextInt(values), expected);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private int pick(int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
