package io.perdure.recovery.checker;

import java.util.List;

/**
 * An operation, and its sequential specification. Its result is the value that it found, or 0 if it
 * missed; for floor and ceiling, one more than the number of the key.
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

  /** The atomic parts. */
  List<Call> parts() {
    return verb != Verb.PUT_PAIR
        ? List.of(this)
        : List.of(new Call(Verb.PUT, key, value, 0), new Call(Verb.PUT, nextKey(), value, 0));
  }

  int nextKey() {
    return (key + 1) % Contents.KEYS;
  }

  int result(long contents) {
    int found = Contents.value(contents, key);
    return switch (verb) {
      case REPLACE_IF, REMOVE_IF -> found == expected ? found : 0;
      case FLOOR -> nearest(contents, -1);
      case CEILING -> nearest(contents, 1);
      default -> verb.waits() ? 0 : found;
    };
  }

  long apply(long contents) {
    boolean hit = result(contents) != 0;
    return switch (verb) {
      case INSERT -> hit ? contents : Contents.with(contents, key, value);
      case PUT -> Contents.with(contents, key, value);
      case REPLACE, REPLACE_IF -> hit ? Contents.with(contents, key, value) : contents;
      case REMOVE, REMOVE_IF -> hit ? Contents.with(contents, key, 0) : contents;
      case DROP -> 0;
      default -> contents;
    };
  }

  String describe(int result) {
    if (result < 0) {
      return result == DONE ? "done" : result == REFUSED ? "refused" : "pool full";
    }
    if (verb == Verb.FLOOR || verb == Verb.CEILING) {
      return result == 0 ? "none" : "key " + Contents.name(result - 1);
    }
    if (result == 0) {
      return verb == Verb.INSERT || verb == Verb.PUT ? "added" : "absent";
    }
    return (verb == Verb.REMOVE || verb == Verb.REMOVE_IF ? "removed " : "found ") + result;
  }

  @Override
  public String toString() {
    String name = Contents.name(key);
    return switch (verb) {
      case INSERT, PUT, REPLACE, PUT_PAIR -> "%s(%s=%d)".formatted(verb, name, value);
      case REPLACE_IF -> "%s(%s=%d, to %d)".formatted(verb, name, expected, value);
      case REMOVE_IF -> "%s(%s=%d)".formatted(verb, name, expected);
      default -> verb + "(" + (verb.waits() ? "" : name) + ")";
    };
  }

  private int nearest(long contents, int direction) {
    for (int at = key; at >= 0 && at < Contents.KEYS; at += direction) {
      if (Contents.value(contents, at) != 0) {
        return at + 1;
      }
    }
    return 0;
  }
}
