package io.perdure.recovery.checker;

/** An open {@link Subject}. */
interface Session {
  /** Returns the call's result. */
  int call(Call call);

  /** Reads everything, while no call is running. */
  long contents();

  /** Throws if memory has leaked, or the structure is not sound. No call may be running. */
  default void audit() {}

  /** Throws if a call has no right to touch this word of the pool. */
  default void checkAccess(Access access, long offset) {}

  /** Whether opening found that the pool had been closed. */
  default boolean wasClean() {
    return false;
  }

  /** Reads everything by looking each key up. */
  default long lookUpAll() {
    long contents = 0;
    for (int key = 0; key < Contents.KEYS; key++) {
      contents = Contents.with(contents, key, call(Call.of(Verb.GET, key)));
    }
    return contents;
  }
}
