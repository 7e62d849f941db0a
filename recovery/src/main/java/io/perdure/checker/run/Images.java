package io.perdure.checker.run;

import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.checker.subject.ReplayAudit;
import io.perdure.checker.subject.Session;
import io.perdure.checker.subject.Subject;
import io.perdure.runtime.format.Sealed;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Recovers the images that a crash could leave. It remembers recent ones, and skips them. */
public final class Images {
  /** An outcome, and a crash that gives it. The crash's position is not filled in. */
  record Witness(Outcome outcome, Crash crash) {}

  private static final int REMEMBERED = 1 << 14;

  private final CheckContext context;
  private final Map<Long, Outcome> byImage = new HashMap<>();
  private final Map<Long, List<Witness>> byCache = new HashMap<>();
  private long recovered;

  Images(CheckContext context) {
    this.context = context;
  }

  /** How many images have been through recovery. */
  public long recovered() {
    return recovered;
  }

  /**
   * The distinct outcomes of a crash now: of every image if there are no more than {@code most},
   * and else of a sample that depends on the cache alone.
   */
  List<Witness> outcomes(Cache cache, SimulatedMedium medium, int most) {
    long key = Sealed.fold(cache.signature() ^ salt(medium), most);
    List<Witness> known = byCache.get(key);
    if (known == null) {
      known = enumerate(cache, medium, most);
      remember(byCache, key, known);
    }
    return known;
  }

  /** The outcome of one crash. */
  Outcome outcome(Cache cache, SimulatedMedium medium, Crash crash) {
    SimulatedMedium rebooted = reboot(cache, medium, crash);
    recovered++;
    try {
      return recover(rebooted);
    } catch (RuntimeException | Violation | AssertionError | StackOverflowError e) {
      return new Outcome(
          Subject.Remains.POOL, Contents.EMPTY, false, false, Violation.of(e, Oracle.RECOVERY));
    } finally {
      context.steps += rebooted.steps;
    }
  }

  /** The medium after a crash. It gets no log of its own, since no second crash will come. */
  static SimulatedMedium reboot(Cache cache, SimulatedMedium medium, Crash crash) {
    long[] image = cache.image(crash.losses());
    long bootId = crash.bootIdAfter(medium.bootId());
    return new SimulatedMedium(image, medium.pool().size(), medium.setup(), bootId);
  }

  private List<Witness> enumerate(Cache cache, SimulatedMedium medium, int most) {
    List<Cache.State[]> lines = cache.unsure();
    long count = 1;
    for (Cache.State[] states : lines) {
      count = Math.min(count * states.length, most + 1L);
    }
    List<Witness> witnesses = new ArrayList<>();
    SplittableRandom random = new SplittableRandom(cache.signature());
    int[] lost = new int[lines.size()];
    for (int image = 0; image < Math.min(count, most); image++) {
      long hash = cache.newestHash() ^ salt(medium);
      for (int i = 0, rest = image; i < lost.length; i++) {
        Cache.State[] states = lines.get(i);
        lost[i] = count <= most ? rest % states.length : sample(random, image, states.length);
        rest /= states.length;
        hash ^= states[0].hash ^ states[lost[i]].hash;
      }
      Outcome outcome = byImage.get(hash);
      if (outcome == null) {
        outcome = outcome(cache, medium, powerLoss(lines, lost));
        remember(byImage, hash, outcome);
      }
      if (isNew(witnesses, outcome)) {
        witnesses.add(new Witness(outcome, powerLoss(lines, lost)));
      }
    }
    // In these modes a kill must lose less than a power loss may.
    if (!medium.setup().mode().survivesPowerLoss()) {
      witnesses.add(new Witness(outcome(cache, medium, Crash.KILL), Crash.KILL));
    }
    return witnesses;
  }

  /** A loss of power that takes a random part of what is not yet sure. */
  public static Crash randomPowerLoss(Cache cache, SplittableRandom random) {
    List<Cache.State[]> lines = cache.unsure();
    int image = random.nextInt(5);
    return powerLoss(
        lines, lines.stream().mapToInt(states -> sample(random, image, states.length)).toArray());
  }

  /**
   * How many writes a line loses. Most faults show with each line at one extreme or the other. The
   * first image loses all, and the fourth nothing.
   */
  private static int sample(SplittableRandom random, int image, int states) {
    int kind = image == 0 ? 0 : image == 3 ? 1 : random.nextInt(3);
    return kind == 0 ? states - 1 : kind == 1 ? 0 : random.nextInt(states);
  }

  private static Crash powerLoss(List<Cache.State[]> lines, int[] lost) {
    Map<Integer, Integer> losses = new HashMap<>();
    for (int i = 0; i < lost.length; i++) {
      if (lost[i] > 0) {
        losses.put(lines.get(i)[0].line, lost[i]);
      }
    }
    return new Crash(0, Crash.Kind.POWER_LOSS, losses);
  }

  private Outcome recover(SimulatedMedium medium) {
    Setup setup = medium.setup();
    Subject.Remains remains = context.subject.remains(medium, context.earlierPool(setup).words());
    if (remains != Subject.Remains.POOL) {
      return new Outcome(remains, Contents.EMPTY, false, false, null);
    }
    boolean logged = ReplayAudit.run(medium);
    if (context.subject.transacts()) {
      context.subject.verify(medium);
    }
    Session session = context.subject.open(medium);
    Contents contents = session.contents();
    // An update in each gap would help on whatever recovery has left half done.
    for (int key = 0; key < Keys.NUMBERS; key++) {
      boolean gap = key % Keys.FEW == 0 || contents.value(key - 1) != 0;
      if (gap && setup.has(key) && contents.value(key) == 0) {
        session.call(Call.of(Verb.INSERT, key));
        session.call(Call.of(Verb.REMOVE, key));
      }
    }
    Contents later = session.lookUpAll(setup);
    if (!later.equals(contents)) {
      throw new Violation(
          Oracle.LATE_EFFECT,
          "recovery finds %s, which later turns into %s".formatted(contents, later));
    }
    session.audit();
    return new Outcome(remains, contents, session.wasClean(), logged, null);
  }

  private static boolean isNew(List<Witness> witnesses, Outcome outcome) {
    for (Witness witness : witnesses) {
      if (witness.outcome.equals(outcome)) {
        return false;
      }
    }
    return true;
  }

  private static long salt(SimulatedMedium medium) {
    return Sealed.fold(medium.setup().hash(), medium.pool().size());
  }

  private static <T> void remember(Map<Long, T> memo, long key, T value) {
    if (memo.size() == REMEMBERED) {
      memo.clear();
    }
    memo.put(key, value);
  }
}
