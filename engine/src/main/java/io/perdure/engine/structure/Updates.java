package io.perdure.engine.structure;

import io.perdure.PoolFullException;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.RoomMaker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs every update, and all other work that may need room in the pool. A try that finds no room
 * unwinds before it has changed anything. Room is then made outside the guard, since the guard
 * itself holds reclamation back, and the work is tried again.
 */
public final class Updates {
  private Updates() {}

  /** Runs work that belongs to no structure, or to one that is being dropped. */
  public static <T extends @Nullable Object> T run(Pool pool, Function<Guard, T> work) {
    return run(pool, null, work);
  }

  /** Runs a closure. It has its operands with it, so those that the loop passes on mean nothing. */
  static <T extends @Nullable Object> T run(
      Pool pool, @Nullable Structure owner, Function<Guard, T> work) {
    List<T> result = new ArrayList<>(1);
    Attempt attempt = (guard, _, _, _, _) -> result.add(work.apply(guard));
    run(pool, owner, attempt, Op.REPLACE, 0, 0, 0, ResultForm.HIT, 0);
    return result.getFirst();
  }

  /**
   * Tries an update until there is room, and returns its result in the form that is asked for.
   *
   * @param owner turns the update away if it has been dropped
   * @throws PoolFullException if no room can be made
   */
  static long run(
      Pool pool,
      @Nullable Structure owner,
      Attempt attempt,
      Op op,
      long key,
      long expected,
      long value,
      ResultForm form,
      long fallback) {
    for (long tries = RoomMaker.NO_TRIES; ; tries = pool.room().makeRoom(tries)) {
      Guard guard = owner == null ? pool.enter() : owner.enter();
      Activity activity = Activity.OTHER_UPDATE;
      try {
        // Under the guard, since a compaction may fail while this waits for one.
        pool.checkWritable();
        boolean hit = attempt.apply(guard, op, key, expected, value);
        activity = op.activity(hit);
        return form.fold(hit, guard.value, fallback);
      } catch (NoRoom e) {
        // The loop makes room once the guard is left.
      } catch (RuntimeException | OutOfMemoryError | InternalError e) {
        pool.noteCutShort();
        if (e instanceof InternalError) {
          // That is how the JVM reports a page that the file system refuses, and it names no cause.
          pool.medium().noticeTruncation();
          pool.checkWritable();
        }
        throw e;
      } catch (Error e) {
        // A full stack strikes at any call, and may come wrapped in another error. So what the slot
        // knows of free space may be half changed.
        pool.broken = e;
        throw e;
      } finally {
        guard.exit(activity);
      }
    }
  }
}
