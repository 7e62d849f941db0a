package io.perdure.checker.subject;

import io.perdure.checker.machine.Access;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;

/** An open {@link Subject}. */
public interface Session {
  /** Is told what the function of a transaction does, each time that it runs. */
  interface Attempts {
    void begins();

    void reads(int value);

    /** The function is about to return. It has written something, or has only read. */
    void returns(boolean wrote);
  }

  /** Returns the call's result. A call that scans goes to {@link #scan} instead. */
  int call(Call call);

  /** Returns what a scan saw: nothing at all if it was refused. */
  default Contents scan(Call call) {
    throw new UnsupportedOperationException("this subject has no iteration");
  }

  /** Runs a transaction, and returns {@link Call#DONE} if it commits. */
  default int transact(Call call, Attempts attempts) {
    throw new UnsupportedOperationException("this subject has no transactions");
  }

  /** Reads everything, while no call is running. */
  Contents contents();

  /** Throws if memory has leaked, or the structure is not sound. No call may be running. */
  default void audit() {}

  /** Throws if a call has no right to touch this word of the pool. */
  default void checkAccess(Access access, long offset) {}

  /** Whether opening found that the pool had been closed. */
  default boolean wasClean() {
    return false;
  }

  /** Whether opening had to recover the pool. */
  default boolean wasRecovered() {
    return false;
  }

  /** Reads everything by looking each key up. */
  default Contents lookUpAll(Setup setup) {
    Contents contents = Contents.EMPTY;
    for (int key = 0; key < Keys.first(setup.structures()); key++) {
      contents = setup.has(key) ? contents.with(key, call(Call.of(Verb.GET, key))) : contents;
    }
    return contents;
  }
}
