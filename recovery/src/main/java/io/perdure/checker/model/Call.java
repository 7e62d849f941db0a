package io.perdure.checker.model;

import io.perdure.spi.Space;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An operation, and its sequential specification. Its result is the value that it found, or 0 if it
 * missed; for floor and ceiling, one more than the number of the key. A scan answers for its one
 * key here, and {@link History#misread} checks the rest.
 *
 * @param key the number of one of the {@link Keys}, which also says the structure
 * @param expected the value that it must find; for a range, the key at the other end; for churn,
 *     the quarters of a chunk that it takes; for a transaction, 0 if its function throws
 * @param steps what the function of a transaction does; empty for any other call
 */
public record Call(Verb verb, int key, int value, int expected, List<Call> steps) {
  /** The verbs of a transaction's steps. One that is listed twice is used twice as often. */
  public static final List<Verb> STEP_VERBS =
      List.of(
          Verb.GET,
          Verb.GET,
          Verb.GET,
          Verb.PUT,
          Verb.PUT,
          Verb.PUT,
          Verb.REMOVE,
          Verb.REMOVE,
          Verb.INSERT,
          Verb.REPLACE,
          Verb.REMOVE_IF);

  /** The result of a call that threw, as it may, and changed nothing. */
  public static final int REFUSED = -1;

  /** The result of a call that took effect and has nothing to tell. */
  public static final int DONE = -2;

  /** The result of a batch that ran out of room part way. */
  public static final int PARTLY_DONE = -3;

  /** Each key that a range may remove doubles what the history allows. */
  private static final int RANGE_KEYS = 4;

  public Call(Verb verb, int key, int value, int expected) {
    this(verb, key, value, expected, List.of());
  }

  public static Call of(Verb verb, int key) {
    return new Call(verb, key, 1, 1);
  }

  public static Call transaction(List<Call> steps, boolean throwing) {
    return new Call(Verb.TRANSACT, 0, 1, throwing ? 0 : 1, List.copyOf(steps));
  }

  /** How many calls it counts for: one, and one more for each step. */
  public int size() {
    return 1 + steps.size();
  }

  /** Whether the function of a transaction throws after its last step. */
  public boolean isThrowing() {
    return expected == 0;
  }

  /** Whether a step writes without reading. Every other step first reads its key. */
  public boolean isBlind() {
    return verb == Verb.PUT || verb == Verb.REMOVE;
  }

  /** What the steps of a transaction read, if it runs alone on some contents. */
  List<Integer> reads(Contents before) {
    List<Integer> reads = new ArrayList<>();
    Contents contents = before;
    for (Call step : steps) {
      if (!step.isBlind()) {
        reads.add(contents.value(step.key));
      }
      contents = step.apply(contents);
    }
    return reads;
  }

  /** The atomic parts, each of which acts on its own key alone. */
  List<Call> parts() {
    return !verb.isPair() ? List.of(this) : List.of(this, new Call(verb, partner(), value, 0));
  }

  /** The second key of a pair. */
  public int partner() {
    return key ^ 1;
  }

  /** The keys that a call which {@link Verb#clears} removes. Those of a range are in order. */
  public int[] cleared() {
    return verb == Verb.CLEAR
        ? Keys.of(Keys.structure(key), Keys.FEW).toArray()
        : IntStream.iterate(key, Keys::next).limit(RANGE_KEYS).toArray();
  }

  /** The space that a churn takes its lines from. */
  public Space churnSpace() {
    return value % 2 == 0 ? Space.NODES : Space.DATA;
  }

  /** Whether a churn reclaims again once it has given its lines back. */
  public boolean reclaimsAfterChurn() {
    return value % 4 < 2;
  }

  /** Whether a sweep stops once it has counted the keys. */
  public boolean onlyCounts() {
    return value == 2;
  }

  int result(Contents contents) {
    int found = contents.value(key);
    return switch (verb) {
      case REPLACE_IF, REMOVE_IF -> found == expected ? found : 0;
      case PUT_PAIR, INSERT_PAIR -> 0;
      case FLOOR -> nearest(contents, false);
      case CEILING -> nearest(contents, true);
      default -> verb.hasKey() ? found : 0;
    };
  }

  public Contents apply(Contents contents) {
    return switch (verb) {
      case INSERT, INSERT_PAIR -> contents.value(key) != 0 ? contents : contents.with(key, value);
      case PUT, PUT_PAIR -> contents.with(key, value);
      case REPLACE, REPLACE_IF -> result(contents) != 0 ? contents.with(key, value) : contents;
      case REMOVE, REMOVE_IF -> result(contents) != 0 ? contents.with(key, 0) : contents;
      case REMOVE_RANGE, CLEAR -> contents.withAll(IntStream.of(cleared()), 0);
      case DROP -> contents.withAll(Keys.of(Keys.structure(key), Keys.MOST), 0);
      case TRANSACT -> applySteps(contents);
      default -> contents;
    };
  }

  public String describe(int result) {
    if (verb == Verb.TRANSACT) {
      return result == DONE ? "committed" : "no effect";
    }
    if (result < 0) {
      return result == DONE ? "done" : result == REFUSED ? "refused" : "pool full";
    }
    if (verb == Verb.FLOOR || verb == Verb.CEILING) {
      return result == 0 ? "none" : "key " + Keys.name(result - 1);
    }
    if (result == 0) {
      return verb == Verb.INSERT || verb == Verb.PUT ? "added" : "absent";
    }
    return (verb == Verb.REMOVE || verb == Verb.REMOVE_IF ? "removed " : "found ") + result;
  }

  @Override
  public String toString() {
    String name = Keys.name(key);
    return switch (verb) {
      case INSERT, PUT, REPLACE, PUT_PAIR, INSERT_PAIR -> "%s(%s=%d)".formatted(verb, name, value);
      case REPLACE_IF -> "%s(%s=%d, to %d)".formatted(verb, name, expected, value);
      case REMOVE_IF -> "%s(%s=%d)".formatted(verb, name, expected);
      case RANGE, DESCEND -> "%s(between %s and %s)".formatted(verb, name, Keys.name(expected));
      case REMOVE_RANGE ->
          "%s(%s to %s)".formatted(verb, name, Keys.name(cleared()[RANGE_KEYS - 1]));
      case CLEAR -> Keys.structure(key) == 0 ? "clear()" : "clear(the neighbour)";
      case SWEEP -> onlyCounts() ? "count the keys at the crash" : "sweep()";
      case CHURN ->
          "%s(%d/4 chunks of %s%s)"
              .formatted(
                  verb, expected, churnSpace(), reclaimsAfterChurn() ? ", then reclaim" : "");
      case DROP -> Keys.structure(key) == 0 ? "drop()" : "drop(the neighbour)";
      case TRANSACT ->
          steps.stream()
              .map(Call::toString)
              .collect(Collectors.joining("; ", "transact(", isThrowing() ? "; throw)" : ")"));
      default -> verb + "(" + (verb.hasKey() ? name : "") + ")";
    };
  }

  private Contents applySteps(Contents before) {
    Contents contents = before;
    for (Call step : steps) {
      contents = step.apply(contents);
    }
    return isThrowing() ? before : contents;
  }

  private int nearest(Contents contents, boolean above) {
    int best = -1;
    int first = Keys.first(Keys.structure(key));
    for (int at = first; at < first + Keys.MOST; at++) {
      if (contents.value(at) != 0
          && !precedes(at, key, above)
          && (best < 0 || precedes(at, best, above))) {
        best = at;
      }
    }
    return best + 1;
  }

  private static boolean precedes(int one, int other, boolean upwards) {
    return upwards ? Keys.key(one) < Keys.key(other) : Keys.key(one) > Keys.key(other);
  }
}
