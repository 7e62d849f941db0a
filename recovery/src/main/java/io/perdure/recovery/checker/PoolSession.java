package io.perdure.recovery.checker;

import io.perdure.PoolFullException;
import io.perdure.lists.core.Node;
import io.perdure.lists.core.Op;
import io.perdure.lists.core.Type;
import io.perdure.recovery.Engine;
import io.perdure.runtime.Pool;
import io.perdure.spi.Memory;
import java.util.stream.IntStream;

/** An open {@link PoolSubject}. */
final class PoolSession implements Session {
  private static final String NAME = "checked";

  private final PoolSubject subject;
  private final AllocationWatch watch;
  private final Engine engine;
  private Target target;

  /** Whether a drop or a close has begun, which turns calls away. */
  private boolean refusing;

  PoolSession(PoolSubject subject, Machine machine) {
    this.subject = subject;
    this.watch = new AllocationWatch(subject.allocator(), machine);
    this.engine = Engine.open(machine, name -> watch, Machine.CAPACITY, phase -> {});
    this.target = findOrCreate();
  }

  /** Fills a new pool with keys that no program uses, and closes it. */
  static void fill(PoolSubject subject, Machine machine) {
    PoolSession session = new PoolSession(subject, machine);
    try {
      for (long key = -1; key > -Cache.LINES; key--) {
        session.target.update(Op.INSERT, key, 0, Contents.MAX_VALUE);
      }
    } catch (PoolFullException full) {
      session.engine.close();
    }
  }

  @Override
  public int call(Call call) {
    try {
      return call.verb().waits() ? manage(call) : operate(call);
    } catch (PoolFullException e) {
      return call.verb() == Verb.PUT_PAIR ? Call.PARTLY_DONE : Call.REFUSED;
    } catch (IllegalStateException e) {
      if (!refusing) {
        throw e;
      }
      return call.verb() == Verb.PUT_PAIR ? Call.PARTLY_DONE : Call.REFUSED;
    }
  }

  @Override
  public long contents() {
    long scanned = target.scan();
    long found = lookUpAll();
    long present =
        IntStream.range(0, Contents.KEYS).filter(key -> Contents.value(found, key) != 0).count();
    if (scanned != found || target.size() != present) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "lookups find %s, but iteration finds %s and the size is %d"
              .formatted(Contents.describe(found), Contents.describe(scanned), target.size()));
    }
    return found;
  }

  @Override
  public void audit() {
    engine.audit(
        finding -> {
          throw new Violation(Oracle.MEMORY, finding);
        });
  }

  @Override
  public void checkAccess(Access access, long offset) {
    // The ordered index holds only hints, and reads a line's state to see whether one is stale.
    boolean hint =
        subject.type() == Type.ORDERED
            && access == Access.LOAD
            && offset % Memory.LINE == Node.STATE;
    if (!hint) {
      watch.checkAccess(access, offset);
    }
  }

  @Override
  public boolean wasClean() {
    return !engine.wasRecovered();
  }

  private int operate(Call call) {
    long key = Contents.key(call.key());
    return switch (call.verb()) {
      case GET -> target.get(key);
      case SCAN -> Contents.value(target.scan(), call.key());
      case FLOOR, CEILING -> target.nearest(key, call.verb() == Verb.CEILING);
      case PUT_PAIR -> target.putPair(key, Contents.key(call.nextKey()), call.value());
      default -> target.update(Op.valueOf(call.verb().name()), key, call.expected(), call.value());
    };
  }

  private int manage(Call call) {
    Pool pool = engine.pool();
    refusing |= call.verb() == Verb.DROP || call.verb().closes();
    switch (call.verb()) {
      case DROP -> {
        engine.drop(NAME);
        target = findOrCreate();
      }
      case MAKE_OTHER -> engine.findOrCreate("other", Type.PD);
      case GROW -> {
        long more = (1L + 2L * call.key()) * PoolSubject.GEOMETRY.chunkBytes();
        pool.grow(Math.min(Machine.CAPACITY, pool.size() + more));
      }
      case ABANDON -> {
        pool.requireRecovery();
        engine.close();
      }
      default -> engine.close();
    }
    return Call.DONE;
  }

  private Target findOrCreate() {
    return Target.of(engine.findOrCreate(NAME, subject.type()), subject.search());
  }
}
