package io.perdure.checker.model;

import io.perdure.runtime.format.Sealed;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks linearizability as the calls happen, by keeping every <em>configuration</em> that some
 * linearization could be in: the contents, and for each running call whether it has taken effect
 * and with what result. A crash may leave the contents of any configuration and no others, which is
 * durable linearizability.
 *
 * <p>A call that clears a range may remove any of its keys at any moment, also more than once. It
 * may return once each of them has been absent.
 *
 * <p>A transaction takes effect at one moment, at which all that it has read must hold. An {@link
 * Attempt} that is abandoned counts as a call that only reads, which is opacity.
 *
 * <p>In {@code buffered} mode a power loss may go back in time. So each configuration also has
 * copies that remember an earlier moment of their linearization, and go on with the calls. A moment
 * that later results refute disappears with them.
 */
public final class History {
  /** Each thread has a lane for each part of its call, and each lane a byte of the results. */
  private static final int PARTS = 2;

  /** What the structures held, and how many {@link #mark}s had been set by then. */
  private record Moment(Contents contents, int marks) {}

  /**
   * In each lane the results are 0 if the call is still to take effect, else its result plus 1. A
   * call that clears has a bit instead for each of its keys that has been present throughout, and
   * its second lane is 1 once it has removed any. A transaction keeps the fate of its {@link
   * Attempt} in both lanes together.
   */
  private record Configuration(Contents contents, long results, @Nullable Moment remembered) {
    int lane(int lane) {
      return (int) (results >>> (lane * Byte.SIZE)) & 0xff;
    }

    Configuration with(int lane, long result) {
      long others = results & ~(0xffL << (lane * Byte.SIZE));
      return new Configuration(contents, others | result << (lane * Byte.SIZE), remembered);
    }

    int fate(int thread) {
      return lane(thread * PARTS) | lane(thread * PARTS + 1) << Byte.SIZE;
    }

    Configuration withFate(int thread, int fate) {
      return with(thread * PARTS, fate & 0xff).with(thread * PARTS + 1, fate >>> Byte.SIZE);
    }
  }

  private final @Nullable Call[] running = new Call[Position.WORKERS * PARTS];

  /** For each lane, the keys that its call clears; null unless it is such a call. */
  private final int[] @Nullable [] clearing = new int[running.length][];

  /** For each thread, the present attempt of its transaction; null unless it is in one. */
  private final @Nullable Attempt[] attempts = new Attempt[Position.WORKERS];

  /** For each thread that is scanning, all that the structures may have held since it began. */
  private final Map<Integer, Set<Contents>> duringScan = new HashMap<>();

  private Set<Configuration> configurations = new LinkedHashSet<>();

  /** The moments that were possible when they passed, refuted or not. Empty unless buffered. */
  private final Set<Moment> moments = new LinkedHashSet<>();

  private int marks;

  /** Starts with nothing running, from any of these contents. */
  public History(List<Contents> possible) {
    this(possible, List.of());
  }

  /**
   * Starts likewise, in {@code buffered} mode if there are any {@code older} contents.
   *
   * @param older what a power loss may go back to
   */
  public History(List<Contents> possible, List<Contents> older) {
    possible.forEach(contents -> configurations.add(new Configuration(contents, 0, null)));
    for (Contents contents : older) {
      Moment moment = new Moment(contents, marks);
      moments.add(moment);
      configurations.add(new Configuration(possible.getFirst(), 0, moment));
    }
    mark();
  }

  public void begin(int thread, Call call) {
    int first = thread * PARTS;
    for (Call part : call.parts()) {
      running[first++] = part;
    }
    if (call.verb().clears()) {
      int lane = thread * PARTS;
      int[] keys = call.cleared();
      clearing[lane] = keys;
      Set<Configuration> before = configurations;
      configurations = new LinkedHashSet<>();
      before.forEach(each -> configurations.add(each.with(lane, present(each.contents, keys))));
    }
    if (call.verb().scans()) {
      duringScan.put(thread, new HashSet<>());
    }
    attempts[thread] = call.verb() == Verb.TRANSACT ? new Attempt(call) : null;
    expand();
  }

  /**
   * Abandons the attempt of a thread's transaction, and begins the next. Tells whether what it read
   * still fits the other calls.
   */
  public boolean retry(int thread) {
    Attempt attempt = attempt(thread);
    settle(thread, attempt::isSnapshot);
    attempts[thread] = new Attempt(Objects.requireNonNull(running[thread * PARTS]));
    expand();
    return !configurations.isEmpty();
  }

  /** Tells whether a value that an attempt has read, and those before it, held at one moment. */
  public boolean read(int thread, int value) {
    Attempt attempt = attempt(thread);
    attempt.reads.add(value);
    configurations.removeIf(
        each -> each.fate(thread) != Attempt.OPEN && !attempt.isSnapshot(each.fate(thread)));
    return configurations.stream().anyMatch(each -> each.fate(thread) != Attempt.OPEN);
  }

  /** What the attempt of a thread's transaction has read. */
  public List<Integer> reads(int thread) {
    return attempt(thread).reads;
  }

  /** Lets an attempt commit, since its function has returned. */
  public void mayCommit(int thread) {
    attempt(thread).returned = true;
    expand();
  }

  /** Whether some thread is in a transaction. */
  public boolean isTransacting() {
    return Arrays.stream(attempts).anyMatch(Objects::nonNull);
  }

  /**
   * Returns a key that a thread's scan saw as it never was while the scan ran; -1 if there is none.
   */
  public int misread(int thread, Contents seen) {
    Set<Contents> held = Objects.requireNonNull(duringScan.remove(thread));
    for (int key = 0; key < Keys.NUMBERS; key++) {
      boolean explained = seen.value(key) == Contents.UNSEEN;
      for (var all = held.iterator(); !explained && all.hasNext(); ) {
        explained = all.next().value(key) == seen.value(key);
      }
      if (!explained) {
        return key;
      }
    }
    return -1;
  }

  /** Tells whether any linearization gives this result. */
  public boolean end(int thread, int result) {
    Attempt attempt = attempts[thread];
    if (attempt != null) {
      settle(thread, result == Call.DONE ? attempt::succeeds : attempt::isSnapshot);
      attempts[thread] = null;
      running[thread * PARTS] = null;
    }
    for (int lane = thread * PARTS; lane < (thread + 1) * PARTS; lane++) {
      if (running[lane] != null) {
        boolean clears = clearing[lane] != null;
        running[lane] = null;
        clearing[lane] = null;
        Set<Configuration> before = configurations;
        configurations = new LinkedHashSet<>();
        for (Configuration configuration : before) {
          int state = configuration.lane(lane);
          if (!clears && agrees(state, result)) {
            configurations.add(configuration.with(lane, 0));
          } else if (clears
              && (result == Call.DONE
                  ? state == 0
                  : agrees(configuration.lane(lane + 1), result))) {
            configurations.add(configuration.with(lane, 0).with(lane + 1, 0));
          }
        }
      }
    }
    return !configurations.isEmpty();
  }

  public boolean allows(Contents found) {
    for (Configuration configuration : configurations) {
      if (configuration.contents.equals(found)) {
        return true;
      }
    }
    return false;
  }

  /** Names the present, for {@link #forgetBefore}. */
  public int mark() {
    marks++;
    if (!moments.isEmpty()) {
      expand();
    }
    return marks;
  }

  /** Lets no power loss go back beyond a mark. */
  public void forgetBefore(int mark) {
    moments.removeIf(moment -> moment.marks < mark);
    configurations.removeIf(each -> each.remembered != null && each.remembered.marks < mark);
  }

  /**
   * In {@code buffered} mode, all that a crash could have left at some moment that a power loss may
   * go back to; else nothing.
   */
  public List<Contents> older() {
    return moments.stream().map(Moment::contents).distinct().toList();
  }

  /** Whether a linearization of all the calls so far had these contents at such a moment. */
  public boolean passedThrough(Contents found) {
    return configurations.stream()
        .anyMatch(each -> each.remembered != null && each.remembered.contents.equals(found));
  }

  public List<Contents> possible() {
    return configurations.stream().map(Configuration::contents).distinct().toList();
  }

  /** The keys that running calls may change. */
  public BitSet contendedKeys() {
    BitSet keys = new BitSet();
    for (Call call : running) {
      if (call != null && call.verb().clears()) {
        Arrays.stream(call.cleared()).forEach(keys::set);
      } else if (call != null && call.verb().updates()) {
        keys.set(call.key());
      }
    }
    return keys;
  }

  /**
   * Whether some linearization is at contents of the first kind, and then comes to contents of the
   * second by no calls but those that are running.
   */
  public boolean leads(Predicate<Contents> from, Predicate<Contents> to) {
    Set<Configuration> seen = new HashSet<>();
    Deque<Configuration> open = new ArrayDeque<>();
    configurations.stream().filter(each -> from.test(each.contents)).forEach(open::add);
    for (Configuration at = open.poll(); at != null; at = open.poll()) {
      if (to.test(at.contents)) {
        return true;
      }
      if (seen.add(at)) {
        forEachNext(at, open::add);
      }
    }
    return false;
  }

  public long hash() {
    long hash = 0;
    for (Configuration configuration : configurations) {
      hash += Sealed.mix(Sealed.fold(configuration.contents.hash(), configuration.results));
    }
    for (Attempt attempt : attempts) {
      hash = attempt == null ? hash : Sealed.fold(hash, attempt.hash());
    }
    return hash;
  }

  private Attempt attempt(int thread) {
    return Objects.requireNonNull(attempts[thread]);
  }

  /** Ends a thread's attempt, and keeps the configurations in which it had a fitting fate. */
  private void settle(int thread, IntPredicate fits) {
    Set<Configuration> before = configurations;
    configurations = new LinkedHashSet<>();
    for (Configuration configuration : before) {
      if (fits.test(configuration.fate(thread))) {
        configurations.add(configuration.withFate(thread, Attempt.OPEN));
      }
    }
  }

  /** Adds every configuration that the running calls lead to. */
  private void expand() {
    Deque<Configuration> open = new ArrayDeque<>(configurations);
    for (Configuration from = open.poll(); from != null; from = open.poll()) {
      forEachNext(from, next -> add(next, open));
      if (!moments.isEmpty() && from.remembered == null) {
        Moment now = new Moment(from.contents, marks);
        moments.add(now);
        add(new Configuration(from.contents, from.results, now), open);
      }
    }
    for (Set<Contents> held : duringScan.values()) {
      configurations.forEach(configuration -> held.add(configuration.contents));
    }
  }

  private void add(Configuration configuration, Deque<Configuration> open) {
    if (configurations.add(configuration)) {
      open.add(configuration);
    }
  }

  /** Visits the configurations that one more effect of a running call leads to. */
  private void forEachNext(Configuration from, Consumer<Configuration> action) {
    for (int lane = 0; lane < running.length; lane++) {
      Call call = running[lane];
      int[] keys = clearing[lane];
      if (keys != null) {
        for (int key : keys) {
          if (from.contents.value(key) != 0) {
            action.accept(holding(from.with(lane + 1, 1), from.contents.with(key, 0)));
          }
        }
      } else if (call != null && call.verb() == Verb.TRANSACT) {
        forEachFate(from, lane / PARTS, call, action);
      } else if (call != null && from.lane(lane) == 0) {
        Configuration done = from.with(lane, call.result(from.contents) + 1L);
        action.accept(holding(done, call.apply(from.contents)));
      }
    }
  }

  /** Visits what an open attempt may do now: take a snapshot, or commit. */
  private void forEachFate(
      Configuration from, int thread, Call call, Consumer<Configuration> action) {
    Attempt attempt = attempt(thread);
    int snapshot =
        from.fate(thread) == Attempt.OPEN ? attempt.snapshotOf(from.contents) : Attempt.OPEN;
    if (snapshot != Attempt.OPEN) {
      action.accept(from.withFate(thread, snapshot));
      if (attempt.returned && !attempt.succeeds(snapshot)) {
        action.accept(holding(from.withFate(thread, Attempt.COMMITTED), call.apply(from.contents)));
      }
    }
  }

  /** A configuration with other contents, whose absent keys no call has to clear any more. */
  private Configuration holding(Configuration from, Contents contents) {
    Configuration next = new Configuration(contents, from.results, from.remembered);
    for (int lane = 0; lane < running.length; lane++) {
      int[] keys = clearing[lane];
      next = keys == null ? next : next.with(lane, next.lane(lane) & present(contents, keys));
    }
    return next;
  }

  /** A bit for each of some keys that is present. */
  private static int present(Contents contents, int[] keys) {
    int bits = 0;
    for (int key : keys) {
      bits = bits << 1 | (contents.value(key) == 0 ? 0 : 1);
    }
    return bits;
  }

  private static boolean agrees(int lane, int result) {
    return switch (result) {
      case Call.REFUSED -> lane == 0;
      case Call.DONE -> lane != 0;
      case Call.PARTLY_DONE -> true;
      default -> lane == result + 1;
    };
  }
}
