package io.perdure.recovery.checker;

import io.perdure.PoolFullException;
import io.perdure.check.CheckedSet;
import java.util.List;

/** A user's own set, on bare memory. */
public final class ForeignSubject extends Subject {
  private static final int BYTES = 4096;

  private final CheckedSet.Recovery recovery;

  public ForeignSubject(CheckedSet.Recovery recovery) {
    this.recovery = recovery;
  }

  @Override
  public boolean claimsSle() {
    return false;
  }

  @Override
  String id() {
    return "own";
  }

  @Override
  boolean claimsPersistenceFree() {
    return false;
  }

  @Override
  List<Verb> verbs(Setup setup, int structure) {
    return List.of(Verb.GET, Verb.INSERT, Verb.REMOVE);
  }

  @Override
  boolean isInPool() {
    return false;
  }

  @Override
  long size(Setup setup) {
    return BYTES;
  }

  @Override
  int capacity(Setup setup) {
    return BYTES;
  }

  @Override
  List<Integer> inListOrder(Setup setup, int structure) {
    return Keys.of(structure, setup.keys()).boxed().toList();
  }

  @Override
  Remains remains(Machine machine, EarlierPool earlier) {
    return Remains.POOL;
  }

  @Override
  void create(Machine machine) {}

  @Override
  Session open(Machine machine) {
    // As opening a pool does, in case only the process died.
    machine.sync(0, BYTES);
    CheckedSet set = recovery.recover(machine.pool(), machine.scratch(BYTES));
    return new Session() {
      @Override
      public int call(Call call) {
        try {
          boolean hit =
              switch (call.verb()) {
                case INSERT -> !set.add(call.key());
                case REMOVE -> set.remove(call.key());
                default -> set.contains(call.key());
              };
          return hit ? 1 : 0;
        } catch (PoolFullException e) {
          return Call.REFUSED;
        }
      }

      @Override
      public Contents contents() {
        return lookUpAll(machine.setup());
      }
    };
  }
}
