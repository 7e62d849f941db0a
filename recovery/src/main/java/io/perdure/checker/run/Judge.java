package io.perdure.checker.run;

import io.perdure.Durability;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.LineHistory;
import io.perdure.checker.machine.SimulatedDisk;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.History;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.checker.subject.Session;
import io.perdure.checker.subject.Subject;
import io.perdure.engine.type.StructureType;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.log.Replay;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Holds one era's history, and objects to what does not fit it. */
final class Judge {
  /**
   * What searches that ran alone at some moment would see of the keys that are being updated.
   *
   * @param durable the part that they saw before they persisted anything
   */
  private record Look(Contents seen, Contents durable) {
    static final Look NONE = new Look(Contents.NOTHING_SEEN, Contents.NOTHING_SEEN);
  }

  /** A point in time, on the clocks of the history and of the lines. */
  record Mark(History history, int calls, int lines) {}

  /** Checking the lines is far cheaper than recovery, and shows more of a log's faults. */
  private static final int REPLAYS_PER_RECOVERY = 8;

  private final CheckContext context;
  private final SimulatedMedium medium;
  private final Cache cache;
  private final @Nullable LineHistory linesBeforeKill;
  private History history;
  private boolean created;

  /** The closing call, once it has returned. */
  private @Nullable Verb closedBy;

  /** The crash that the last objection was to, if it was to one. */
  private @Nullable Crash culprit;

  Judge(CheckContext context, World world, SimulatedMedium medium, Cache cache) {
    this.context = context;
    this.medium = medium;
    this.cache = cache;
    this.history = new History(world.possible(), world.older());
    this.linesBeforeKill = world.lines();
    this.created = world.created();
  }

  History history() {
    return history;
  }

  /** What a replay of the log in the file may give; null if there is none, or nobody knows. */
  @Nullable LineHistory lines() {
    SimulatedDisk disk = medium.disk();
    if (disk != null && disk.isIsolated()) {
      return disk.history;
    }
    return disk != null && disk.isReplaying() ? linesBeforeKill : null;
  }

  boolean isCreated() {
    return created;
  }

  boolean isClosed() {
    return closedBy != null;
  }

  @Nullable Crash culprit() {
    return culprit;
  }

  void created() {
    created = true;
  }

  /** Fixes the contents: no call from before a crash may take effect after this. */
  Contents opened(Session session) {
    Contents contents = medium.observe(session::contents);
    checkContents("recovery finds", contents);
    history = new History(List.of(contents), isBuffered() ? List.of(contents) : List.of());
    return contents;
  }

  Mark mark() {
    SimulatedDisk disk = medium.disk();
    return new Mark(history, history.mark(), disk == null ? 0 : disk.history.now());
  }

  /** Demands that all that had returned by a mark survives the loss of power from now on. */
  void keepUpTo(Mark mark) {
    SimulatedDisk disk = medium.disk();
    if (disk != null) {
      mark.history.forgetBefore(mark.calls);
      disk.history.keepUpTo(mark.lines);
    }
  }

  /**
   * Checks a pool in {@code process} mode that has not changed since a sync began. Opening refuses
   * it after a power loss, but only for its boot id: all its data must be there to salvage.
   */
  void checkSynced() {
    Map<Integer, Integer> losses = new HashMap<>();
    cache.unsure().forEach(states -> losses.put(states[0].line, states.length));
    Crash crash = new Crash(0, Crash.Kind.DEATH, losses);
    check(context.images.outcome(cache, medium, crash), Look.NONE, false);
  }

  /** Checks what a scan saw of every key, and returns its result for the key of the call. */
  int scanned(int thread, Call call, Contents seen) {
    int misread = history.misread(thread, seen);
    if (misread >= 0) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "%s finds %s, but at no moment of it was key %s like that"
              .formatted(call, seen, Keys.name(misread)));
    }
    return seen.value(call.key()) == Contents.UNSEEN ? Call.REFUSED : seen.value(call.key());
  }

  void returned(int thread, Call call, int result) {
    if (!history.end(thread, result)) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "no order of the calls lets %s answer '%s'".formatted(call, call.describe(result)));
    }
    closedBy = call.verb().closes() ? call.verb() : closedBy;
  }

  /** Checks the pool once every call has returned. */
  void ended(Session session) {
    if (!isClosed()) {
      checkContents("in the end it holds", medium.observe(session::contents));
      medium.observe(
          () -> {
            session.audit();
            return true;
          });
    }
  }

  /** Checks up to this many of the images that a crash could leave now. */
  void checkCrashes(@Nullable Session session, int most) {
    if (lines() != null) {
      SplittableRandom random = new SplittableRandom(cache.signature());
      checkLines(Crash.KILL);
      for (int image = 0; image < most; image++) {
        checkLines(Images.randomPowerLoss(cache, random));
      }
      if (random.nextInt(REPLAYS_PER_RECOVERY) != 0) {
        return;
      }
    }
    check(session, context.images.outcomes(cache, medium, most));
  }

  void checkCrash(@Nullable Session session, Crash crash) {
    check(
        session, List.of(new Images.Witness(context.images.outcome(cache, medium, crash), crash)));
    checkLines(crash);
  }

  private void checkLines(Crash crash) {
    LineHistory lines = lines();
    if (lines != null) {
      culprit = crash;
      SimulatedMedium rebooted = Images.reboot(cache, medium, crash);
      try {
        Replay.run(rebooted);
      } catch (RuntimeException e) {
        throw Violation.of(e, Oracle.RECOVERY);
      }
      context.steps += rebooted.steps;
      Header header = Header.read(rebooted);
      // Every state that the header has held under the log says that there is one.
      header.markLogged(true);
      lines.check(rebooted.pool().words, header.size(), crash.powerLost());
      culprit = null;
    }
  }

  private boolean isBuffered() {
    return medium.setup().mode() == Durability.BUFFERED;
  }

  private void check(@Nullable Session session, List<Images.Witness> witnesses) {
    // A search beside a transaction may help it, and nothing undoes that on the Java heap.
    Look look = session == null || history.isTransacting() ? Look.NONE : lookUnlessPaused(session);
    for (Images.Witness witness : witnesses) {
      culprit = witness.crash();
      check(witness.outcome(), look, isBuffered() && witness.crash().powerLost());
    }
    culprit = null;
  }

  private void check(Outcome outcome, Look look, boolean mayGoBack) {
    Violation violation = outcome.violation();
    if (violation != null) {
      throw violation;
    }
    if (outcome.remains() == Subject.Remains.NO_POOL && created) {
      throw new Violation(Oracle.RECOVERY, "the pool is gone, though its creation had returned");
    }
    if (closedBy == Verb.CLOSE
        ? !outcome.clean()
        : isClosed() && outcome.remains() != Subject.Remains.POOL) {
      throw new Violation(Oracle.RECOVERY, "the pool was closed, but does not open as such");
    }
    SimulatedDisk disk = medium.disk();
    if (outcome.logged() ? isClosed() : disk != null && disk.isIsolated()) {
      throw new Violation(Oracle.RECOVERY, "the header is wrong about whether there is a log");
    }
    if (outcome.remains() == Subject.Remains.POOL && mayGoBack) {
      checkOlder(outcome.contents());
    } else if (outcome.remains() == Subject.Remains.POOL) {
      checkContents("recovery finds", outcome.contents());
      checkLook(outcome.contents(), look);
    }
  }

  private void checkLook(Contents kept, Look look) {
    if (!history.leads(contents -> contents.agreesWith(look.durable), kept::equals)) {
      throw contradiction(Oracle.LINEARIZABILITY, kept, look.durable);
    }
    if (demandsSle() && !history.leads(kept::equals, contents -> contents.agreesWith(look.seen))) {
      throw contradiction(Oracle.SLE, kept, look.seen);
    }
  }

  /**
   * Without SLE, an update may be durable before it takes effect. Going back to that moment then
   * keeps it, and loses updates that took effect before it.
   */
  private void checkOlder(Contents kept) {
    if (!history.older().contains(kept)) {
      throw new Violation(
          Oracle.PREFIX,
          "recovery finds %s, but since the last sync there has been only %s"
              .formatted(kept, anyOf(history.older())));
    }
    if (demandsSle() && !history.passedThrough(kept)) {
      throw new Violation(
          Oracle.SLE, "recovery finds %s, which no order of the calls passes".formatted(kept));
    }
  }

  private boolean demandsSle() {
    StructureType<?> neighbour = medium.setup().neighbour();
    return context.sle && (neighbour == null || PoolSubject.hasSleSearch(neighbour));
  }

  private static String anyOf(List<Contents> all) {
    return all.stream().map(Contents::toString).collect(Collectors.joining(" or "));
  }

  private static Violation contradiction(Oracle oracle, Contents kept, Contents seen) {
    return new Violation(
        oracle,
        "recovery finds %s, but just before the crash a search of the keys being updated saw %s"
            .formatted(kept, seen));
  }

  private void checkContents(String when, Contents contents) {
    if (!history.allows(contents)) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "%s %s, but the calls allow only %s"
              .formatted(when, contents, anyOf(history.possible())));
    }
  }

  /** Where there is a floor and a ceiling, they must agree with the lookup just before. */
  private void checkNearest(Session session, int key, boolean present) {
    if (context.subject.verbs(medium.setup(), Keys.structure(key)).contains(Verb.FLOOR)) {
      for (Call call : List.of(Call.of(Verb.FLOOR, key), Call.of(Verb.CEILING, key))) {
        int result = session.call(call);
        if ((result == key + 1) != present) {
          throw new Violation(
              Oracle.LINEARIZABILITY,
              "a lookup now would find the key %s, and %s after it would answer '%s'"
                  .formatted(present ? "present" : "absent", call, call.describe(result)));
        }
      }
    }
  }

  /** No search can run during a pause of a compaction. */
  private Look lookUnlessPaused(Session session) {
    try {
      return look(session);
    } catch (SimulatedMedium.ObserverWaits e) {
      return Look.NONE;
    }
  }

  private Look look(Session session) {
    BitSet keys = history.contendedKeys();
    int drains = medium.drains;
    return medium.observe(
        () -> {
          Look look = Look.NONE;
          for (int key = keys.nextSetBit(0); key >= 0; key = keys.nextSetBit(key + 1)) {
            int value = session.call(Call.of(Verb.GET, key));
            if (value == Call.REFUSED) {
              return Look.NONE;
            }
            Contents seen = look.seen.with(key, value);
            look = new Look(seen, medium.drains == drains ? seen : look.durable);
            checkNearest(session, key, value != 0);
          }
          return look;
        });
  }
}
