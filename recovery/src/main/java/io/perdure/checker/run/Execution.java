package io.perdure.checker.run;

import io.perdure.Durability;
import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.Monitor;
import io.perdure.checker.machine.SimulatedBackground;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.machine.SimulatedMemory;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.checker.subject.Session;
import io.perdure.runtime.format.Sealed;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs one era on a simulated machine.
 *
 * <p>It checks a crash at every step without stopping at each. The images that a crash could leave
 * only gain members until the next drain or sync, and the contents that the history allows only
 * lose members until the next call. So whatever is wrong at some step is still wrong just before
 * one of those, or at the end. The SLE oracle also depends on volatile memory, so it looks after
 * every write.
 *
 * <p>A log adds a thread for each of its chores, and threads that sleep until they are woken. The
 * era ends once the calls have returned and the chores are done.
 */
public final class Execution implements Monitor {
  /** A call that takes this many steps for each key while no other thread moves will not end. */
  private static final int SOLO_STEPS_PER_KEY = 1250;

  /** A log makes a call up to this many times as long, with the chores that it waits for. */
  private static final int LOG_FACTOR = 10;

  /** A compaction may take this many times as long as another call. */
  private static final int COMPACTION_FACTOR = 8;

  /** A call that still waits after this many steps lets those run that it may be waiting for. */
  private static final int STEPS_BEFORE_GIVING_WAY = 2000;

  /** Unwinds the threads once the era is over. */
  @SuppressWarnings("serial")
  private static final class Over extends Error {
    Over() {
      super(null, null, false, false);
    }
  }

  private final CheckContext context;
  private final World world;
  private final List<List<Call>> program;
  private final Strategy strategy;
  private final @Nullable Trace trace;
  private final SimulatedMedium medium;
  private final @Nullable SimulatedBackground background;
  private final Cache cache;
  private final Judge judge;
  private final Baton baton;
  private final Step[] steps = new Step[Position.THREADS];
  private final Map<Integer, Integer> switches = new HashMap<>();

  private @Nullable Session session;
  private Step running;
  private int unfinished;
  private int exited;
  private int clock;
  private int lastChange;
  private int soloThread;
  private int soloSteps;
  private boolean wroteSinceLook;
  private long volatileHash;

  /** Whether a crash, or two calls that overlapped, may have left work for a later call. */
  private boolean disturbed;

  private int callsRunning;

  /** The transaction that is running, while nothing is {@link #disturbed}. */
  private @Nullable TransactionWatch undisturbed;

  private @Nullable Crash crash;
  private @Nullable World next;
  private @Nullable Violation violation;
  private @Nullable Error failure;

  Execution(
      CheckContext context,
      World world,
      List<List<Call>> program,
      Strategy strategy,
      @Nullable Trace trace) {
    this.context = context;
    this.world = world;
    this.program = program;
    this.strategy = strategy;
    this.trace = trace;
    this.medium = world.boot();
    this.background = world.setup().isLogged() ? medium.addLog(world.steps()) : null;
    this.cache = new Cache(world.cache());
    this.judge = new Judge(context, world, medium, cache);
    this.baton = new Baton(this::work);
    this.clock = world.steps();
    Arrays.setAll(steps, thread -> new Step(thread, medium.pool()));
    this.running = steps[Position.MAIN];
  }

  /** Runs the era to its crash, or to its first violation, and returns it as it happened. */
  Era run() {
    context.schedules++;
    medium.monitor = this;
    guarded(this::main);
    for (int thread = 0; thread < Position.THREADS; thread++) {
      if (thread != Position.MAIN && (exited & 1 << thread) == 0 && baton.hasStarted(thread)) {
        baton.lend(Position.MAIN, thread);
      }
    }
    context.steps += medium.steps;
    if (failure != null) {
      throw failure;
    }
    return new Era(program, switches, Objects.requireNonNull(crash));
  }

  @Nullable Violation violation() {
    return violation;
  }

  /** What the crash left. Only an era without a violation has it. */
  World next() {
    return Objects.requireNonNull(next);
  }

  public Cache cache() {
    return cache;
  }

  /** Whether the pool has to survive the loss of power now. */
  boolean mayLosePower() {
    return world.setup().flushes() || judge.isClosed();
  }

  /** A hash of everything that the rest of the era depends on. */
  public long fingerprint() {
    long hash = Sealed.fold(cache.signature() ^ volatileHash, cache.flushHash());
    for (int thread = 0; thread < program.size(); thread++) {
      hash = Sealed.fold(hash, steps[thread].past + steps[thread].position());
    }
    return Sealed.fold(hash, judge.history().hash());
  }

  @Override
  public void step(SimulatedMemory memory, Access access, long offset) {
    if (crash != null) {
      throw new Over();
    }
    try {
      take(running, memory, access, offset);
    } catch (Violation e) {
      // Now, or the code's own finally blocks would take further steps first.
      object(e);
      throw new Over();
    }
  }

  @Override
  public void read(long value) {
    running.past = Sealed.mix(running.past + value + 1);
  }

  @Override
  public void wrote(SimulatedMemory memory, int word, long before, long nextBefore, boolean both) {
    if (!memory.isPool()) {
      rehash(memory, word, before);
      if (both) {
        rehash(memory, word + 1, nextBefore);
      }
    }
    wroteSinceLook |=
        context.sle
            && background == null
            && memory.role != SimulatedMemory.Role.CONTROL
            && running.thread != Position.MAIN;
    if (trace != null) {
      trace.wrote(memory.words[word]);
    }
  }

  @Override
  public void changed(long[] words, int word) {
    cache.wrote(words, word, clock);
    lastChange = clock;
  }

  /**
   * Transactions hear of a change through the Java heap, which takes no steps. So a load is put in
   * here, at which a thread can pause when it has made the change and not yet told them.
   */
  @Override
  public void swapped(SimulatedMemory memory, long offset) {
    if (context.subject.transacts() && memory.isPool() && background == null) {
      step(memory, Access.LOAD, offset);
    }
  }

  @Override
  public void flush(int line) {
    if (world.setup().flushes() && !context.drops.test(Access.FLUSH)) {
      cache.flush(running.thread, line);
    }
  }

  @Override
  public void drain() {
    if (undisturbed != null && !isChore(running.thread)) {
      undisturbed.drained();
    }
    if (!context.drops.test(Access.DRAIN) && !cache.drain(running.thread) && trace != null) {
      trace.redundant();
    }
  }

  @Override
  public void sync(BitSet lines) {
    if (!context.drops.test(Access.SYNC)) {
      cache.sync(lines);
    }
  }

  @Override
  public int thread() {
    return running.thread;
  }

  private void take(Step step, SimulatedMemory memory, Access access, long offset) {
    step.number++;
    step.memory = memory;
    step.access = access;
    step.offset = offset;
    if (wroteSinceLook) {
      wroteSinceLook = false;
      checkCrashes();
    }
    if (step.thread != Position.MAIN) {
      checkProgress(step);
      schedule(step);
      checkAccess(step);
    } else if (access == Access.WAIT) {
      schedule(step);
    }
    crashIfChosen(step);
    // What a kill leaves of a log changes with each record, and with each write to the file.
    boolean logs =
        memory.role == SimulatedMemory.Role.FILE || (step.isInFile() && access == Access.CAS);
    if (access == Access.DRAIN || access == Access.SYNC || access == Access.CALL || logs) {
      checkCrashes();
    }
    clock++;
    if (trace != null) {
      trace.step(clock, step);
    }
  }

  private void main() {
    Step main = running;
    if (!judge.isCreated()) {
      context.subject.create(medium);
      judge.created();
    }
    Session opened = context.subject.open(medium);
    disturbed = world.disturbed() || opened.wasRecovered();
    Contents contents = judge.opened(opened);
    session = opened;
    if (trace != null) {
      trace.opened(contents);
    }
    unfinished = (1 << program.size()) - 1;
    end(main);
    int first = successor(main);
    if (first != Position.MAIN) {
      lend(main, first);
    }
    // No commit is wanted any more, so none will come however long the process lives. In sync mode
    // only a drain asks for one, and a flush that is there just for its order may have none.
    if (world.setup().mode() != Durability.SYNC) {
      judge.keepUpTo(judge.mark());
    }
    main.number++;
    checkCrashes();
    Crash chosen = strategy.crash(this, main);
    crashAs(chosen != null ? chosen : Crash.HARMLESS);
    // This empties the allocator's caches, which no rollback undoes, so nothing may come after it.
    judge.ended(opened);
  }

  private void work(int thread) {
    Step step = steps[thread];
    running = step;
    int[] successor = {Position.MAIN};
    guarded(
        () -> {
          while (isChore(thread)) {
            chore(step);
          }
          for (; step.call < program.get(thread).size(); step.call++) {
            call(step, program.get(thread).get(step.call));
          }
          end(step);
          unfinished &= ~(1 << thread);
          successor[0] = successor(step);
        });
    exited |= 1 << thread;
    baton.give(successor[0]);
  }

  /** Sleeps until the thread's chore is wanted, and runs it. */
  private void chore(Step step) {
    if (step.call + 1 < Position.END) {
      step.call++;
      step.number = 0;
    }
    step(medium.pool(), Access.CALL, 0);
    Judge.Mark begun = judge.mark();
    Objects.requireNonNull(background).runChore();
    if (step.thread == Position.COMMITTER) {
      judge.keepUpTo(begun);
    }
  }

  private void call(Step step, Call call) {
    step.number = 0;
    soloSteps = 0;
    step(medium.pool(), Access.CALL, 0);
    judge.history().begin(step.thread, call);
    if (trace != null) {
      trace.called(step, call);
    }
    Session open = Objects.requireNonNull(session);
    Judge.Mark begun = call.verb() == Verb.SYNC ? judge.mark() : null;
    int clockBefore = clock;
    if (callsRunning++ > 0) {
      disturbed = true;
      undisturbed = null;
    }
    int result = perform(step, call, open);
    callsRunning--;
    if (trace != null) {
      trace.returned(step, call, result);
    }
    judge.returned(step.thread, call, result);
    if (call.verb().closes()) {
      judge.keepUpTo(judge.mark());
    } else if (begun != null && result == Call.DONE) {
      judge.keepUpTo(begun);
      if (!world.setup().flushes() && lastChange < clockBefore) {
        judge.checkSynced();
      }
    }
  }

  private int perform(Step step, Call call, Session open) {
    if (call.verb().scans()) {
      return judge.scanned(step.thread, call, open.scan(call));
    }
    if (call.verb() != Verb.TRANSACT) {
      return open.call(call);
    }
    TransactionWatch watch = new TransactionWatch(judge.history(), step, call, trace);
    undisturbed = disturbed ? null : watch;
    int result = open.transact(call, watch);
    undisturbed = null;
    if (!disturbed && result == Call.DONE) {
      watch.checkCost();
    }
    return result;
  }

  private static void end(Step step) {
    step.call = Position.END;
    step.number = 0;
    step.access = Access.END;
  }

  private void schedule(Step step) {
    int ready = ready();
    int self = 1 << step.thread;
    if (ready == self) {
      return;
    }
    int awaited = awaited(step) & ready & ~self;
    int chosen =
        (ready & self) == 0 && awaited == 0
            ? successor(step)
            : choose(step, awaited != 0 ? awaited : ready);
    if (chosen != step.thread) {
      if (trace != null) {
        trace.paused(step);
      }
      lend(step, chosen);
    }
  }

  /** The threads that can take a step. */
  private int ready() {
    if (background == null) {
      return unfinished;
    }
    int opener = session == null ? 1 << Position.MAIN : 0;
    return (unfinished | opener | background.busy()) & ~background.blocked();
  }

  /**
   * The threads that a step gives way to. Only a call that is allowed to wait gives way to all when
   * it pauses; any other has to end alone, or with those that a log lets it wait for.
   */
  private int awaited(Step step) {
    if (step.access == Access.PAUSE) {
      return mayWait(step.thread) ? -1 : background == null ? 0 : mayHoldUp();
    }
    boolean stuck = step.access == Access.WAIT && soloSteps > STEPS_BEFORE_GIVING_WAY;
    return stuck ? mayHoldUp() & ~Position.CHORES & ~(1 << soloThread) : 0;
  }

  private boolean mayWait(int thread) {
    Step step = steps[thread];
    return thread >= program.size()
        || world.setup().grows()
        || isCompacting()
        || (step.call < program.get(thread).size() && callOf(step).verb().waits());
  }

  /** Only the first thread compacts. */
  private boolean isCompacting() {
    return steps[0].call < program.getFirst().size() && callOf(steps[0]).verb() == Verb.COMPACT;
  }

  /** The threads that a log may wait for. In {@code sync} mode any call may be the one to write. */
  private int mayHoldUp() {
    int threads = 0;
    for (int thread = 0; thread < Position.THREADS; thread++) {
      threads |= mayWait(thread) || world.setup().mode() == Durability.SYNC ? 1 << thread : 0;
    }
    return threads;
  }

  /** Picks who runs after a thread that cannot go on: the main thread, once all is done. */
  private int successor(Step step) {
    int ready = ready();
    int blocked = background == null ? 0 : background.blocked();
    if (blocked != 0 && (ready & mayHoldUp()) == 0) {
      throw new Violation(
          Oracle.PROGRESS,
          Position.name(Integer.numberOfTrailingZeros(blocked))
              + " waits for the log, and no thread that it may wait for is going to wake it");
    }
    return ready == 0 ? Position.MAIN : choose(step, ready);
  }

  private int choose(Step step, int ready) {
    if (session == null) {
      return Strategy.usual(step.thread, ready);
    }
    int chosen = strategy.choose(this, step, ready);
    if (chosen != Strategy.usual(step.thread, ready)) {
      switches.put(step.position(), chosen);
    }
    return chosen;
  }

  private void lend(Step step, int to) {
    baton.lend(step.thread, to);
    if (crash != null) {
      throw new Over();
    }
    running = step;
  }

  /** The steps of chores count for the call that ran last. */
  private void checkProgress(Step step) {
    if (step.thread != soloThread && !isChore(step.thread)) {
      soloThread = step.thread;
      soloSteps = 0;
    }
    int most = SOLO_STEPS_PER_KEY * world.setup().keys() * (background == null ? 1 : LOG_FACTOR);
    if (++soloSteps > most * (isCompacting() ? COMPACTION_FACTOR : 1)
        || step.number == Position.MAX_STEP) {
      throw new Violation(
          Oracle.PROGRESS, "T" + soloThread + " never ends its call while the others are paused");
    }
  }

  private static boolean isChore(int thread) {
    return (Position.CHORES & 1 << thread) != 0;
  }

  private void checkAccess(Step step) {
    if (isChore(step.thread)) {
      return;
    }
    Access access = step.access;
    if ((access.writes() || access.persists())
        && step.memory.role != SimulatedMemory.Role.CONTROL
        && callOf(step).verb() == Verb.GET
        && Keys.structure(callOf(step).key()) == 0
        && context.subject.claimsPersistenceFree()) {
      throw new Violation(Oracle.PERSISTENCE_FREE, "a search does a " + access);
    }
    // A log copies whole pages, with their free lines.
    boolean uses = access.writes() || (access == Access.LOAD && background == null);
    if (step.memory.isPool() && uses && !judge.isClosed()) {
      Objects.requireNonNull(session).checkAccess(access, step.offset);
    }
  }

  private void checkCrashes() {
    int most = strategy.images();
    if (most > 0) {
      judge.checkCrashes(session, most);
    }
  }

  private void crashIfChosen(Step step) {
    if (step.thread == Position.MAIN && step.number == Position.MAX_STEP) {
      throw new Violation(Oracle.PROGRESS, "opening the pool never ends");
    }
    Crash chosen = strategy.crash(this, step);
    if (chosen != null) {
      crashAs(chosen);
      throw new Over();
    }
  }

  private void crashAs(Crash wanted) {
    if (strategy.images() > 0 || background != null) {
      judge.checkCrash(session, wanted);
    }
    boolean powerLost = wanted.powerLost() && mayLosePower();
    // In process mode a new boot id rightly has the pool refused.
    Crash.Kind kind = mayLosePower() ? wanted.kind() : Crash.Kind.DEATH;
    crash = new Crash(running.position(), kind, powerLost ? wanted.losses() : Map.of());
    List<Contents> older = judge.history().older();
    next =
        new World(
            world.setup(),
            powerLost ? new Cache(cache.image(wanted.losses())) : cache,
            medium.pool().size(),
            crash.bootIdAfter(world.bootId()),
            judge.isCreated(),
            powerLost && !older.isEmpty() ? older : judge.history().possible(),
            older,
            powerLost ? null : judge.lines(),
            clock,
            disturbed || world.disturbed());
  }

  /** Runs a thread's part, and ends the era at whatever it throws. */
  private void guarded(Runnable part) {
    try {
      part.run();
    } catch (Over over) {
      // Whoever ended the era has recorded why.
    } catch (RuntimeException | Violation | AssertionError | StackOverflowError e) {
      object(Violation.of(e, session == null ? Oracle.RECOVERY : Oracle.EXCEPTION));
    } catch (Error e) {
      failure = e;
      crash = Crash.HARMLESS;
    }
  }

  private void object(Violation found) {
    violation = found;
    Crash culprit = judge.culprit();
    crash = culprit != null ? culprit.at(running.position()) : Crash.HARMLESS;
  }

  private Call callOf(Step step) {
    return program.get(step.thread).get(step.call);
  }

  private void rehash(SimulatedMemory memory, int word, long before) {
    long place = Sealed.mix((long) memory.number << Integer.SIZE | word);
    volatileHash ^= Sealed.mix(place + before) ^ Sealed.mix(place + memory.words[word]);
  }
}
