package io.perdure.recovery.checker;

/** An oracle's objection. It is an error so that the code under test lets it through. */
@SuppressWarnings("serial") // It never leaves the checker.
final class Violation extends Error {
  final Oracle oracle;

  Violation(Oracle oracle, String message) {
    super(message, null, false, false);
    this.oracle = oracle;
  }

  /** The violation that was thrown, or one that describes what was thrown instead. */
  static Violation of(Throwable thrown, Oracle otherwise) {
    if (thrown instanceof Violation violation) {
      return violation;
    }
    StackTraceElement[] stack = thrown.getStackTrace();
    return new Violation(otherwise, thrown + (stack.length == 0 ? "" : ", at " + stack[0]));
  }

  String describe() {
    return oracle + ": " + getMessage();
  }
}
