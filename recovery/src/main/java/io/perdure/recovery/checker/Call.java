package io.perdure.recovery.checker;

import java.util.List;

/**
 * An operation, and its sequential specification. Its result is the value that it found, or 0 if it
 * missed; for floor and ceiling, one more than the number of the key. A scan answers for its one
 * key here, and {@link History#misread} checks the rest.
 *
 * @param key the number of one of the {@link Keys}, which also says the structure
 * @param expected the value that it must find; for a range, the key at the other end; for churn,
 *     the quarters of a chunk that it takes
 */
record Call(Verb verb, int key, int value, int expected) {
  /** The result of a call that threw, as it may, and changed nothing. */
  static final int REFUSED = -1;

  /** The result of a call that took effect and has nothing to tell. */
  static final int DONE = -2;

  /** The result of a batch that ran out of room part way. */
  static final int PARTLY_DONE = -3;

  static Call of(Verb verb, int key) {
    return new Call(verb, key, 1, 1);
  }

  /** The atomic parts, each of which acts on its own key alone. */
  List<Call> parts() {
    return verb != Verb.PUT_PAIR
        ? List.of(this)
        : List.of(this, new Call(verb, partner(), value, 0));
  }

  /** The second key of a pair. */
  int partner() {
    return key ^ 1;
  }

  int result(Contents contents) {
    int found = contents.value(key);
    return switch (verb) {
      case REPLACE_IF, REMOVE_IF -> found == expected ? found : 0;
      case PUT_PAIR -> 0;
      case FLOOR -> nearest(contents, false);
      case CEILING -> nearest(contents, true);
      default -> verb.hasKey() ? found : 0;
    };
  }

  Contents apply(Contents contents) {
    return switch (verb) {
      case INSERT -> result(contents) != 0 ? contents : contents.with(key, value);
      case PUT, PUT_PAIR -> contents.with(key, value);
      case REPLACE, REPLACE_IF -> result(contents) != 0 ? contents.with(key, value) : contents;
      case REMOVE, REMOVE_IF -> result(contents) != 0 ? contents.with(key, 0) : contents;
      case DROP -> contents.withAll(Keys.of(Keys.structure(key), Keys.MOST), 0);
      default -> contents;
    };
  }

  String describe(int result) {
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
      case INSERT, PUT, REPLACE, PUT_PAIR -> "%s(%s=%d)".formatted(verb, name, value);
      case REPLACE_IF -> "%s(%s=%d, to %d)".formatted(verb, name, expected, value);
      case REMOVE_IF -> "%s(%s=%d)".formatted(verb, name, expected);
      case RANGE -> "%s(between %s and %s)".formatted(verb, name, Keys.name(expected));
      case CHURN -> "%s(%s)".formatted(verb, Churn.describe(this));
      case DROP -> Keys.structure(key) == 0 ? "drop()" : "drop(the neighbour)";
      default -> verb + "(" + (verb.hasKey() ? name : "") + ")";
    };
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
