package io.perdure.checker.subject;

import io.perdure.PoolFullException;
import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.engine.Engine;
import io.perdure.engine.OpenStructure;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.maps.blocks.Transactions;
import io.perdure.maps.blocks.TxView;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An open {@link PoolSubject}. */
final class PoolSession implements Session {
  private static final List<String> NAMES = List.of("checked", "neighbour");

  /** Each batch that fails part way multiplies what the history allows, so it tries no more. */
  private static final int MOST_FAILED_BATCHES = 2;

  /** What the function of a transaction throws on purpose. */
  @SuppressWarnings("serial") // It never leaves the checker.
  private static final class Thrown extends RuntimeException {
    Thrown() {
      super(null, null, false, false);
    }
  }

  private final PoolSubject subject;
  private final Setup setup;
  private final SimulatedMedium medium;
  private final AllocationWatch watch;
  private final Recovery.Opened opened;
  private final Engine engine;
  private final List<CheckedStructure> structures = new ArrayList<>();

  /** Whether a drop or a close has begun, which turns calls away. */
  private boolean refusing;

  private int failedBatches;

  /** The keys that the first look at the contents found; -1 before that. */
  private int keysAtOpening = -1;

  // The calls that are running, and those of the program that have ever begun.
  private int running;
  private int begun;

  PoolSession(PoolSubject subject, SimulatedMedium medium) {
    this.subject = subject;
    this.setup = medium.setup();
    this.watch = new AllocationWatch(subject.allocator(), medium);
    this.medium = medium;
    this.opened = Recovery.open(medium.top(), name -> watch, medium.capacity(), phase -> {});
    this.engine = opened.engine();
    medium.observe(this::checkFormat);
    for (int structure = 0; structure < setup.structures(); structure++) {
      structures.add(findOrCreate(structure));
    }
    if (medium.thread() == Position.MAIN) {
      medium.observe(this::makeGuards);
    }
  }

  @Override
  public int call(Call call) {
    if (!call.verb().isPair() && !call.verb().clears()) {
      return unlessRefused(
          call, () -> call.verb().waits() ? manage(call) : operate(call), Call.REFUSED);
    }
    if (failedBatches >= MOST_FAILED_BATCHES || (refusing && call.verb().clears())) {
      return Call.REFUSED;
    }
    int result = unlessRefused(call, () -> operate(call), Call.PARTLY_DONE);
    failedBatches += result == Call.PARTLY_DONE ? 1 : 0;
    return result;
  }

  @Override
  public Contents scan(Call call) {
    return unlessRefused(
        call, () -> ScanAudit.of(structureOf(call), call, setup.keys()), Contents.NOTHING_SEEN);
  }

  @Override
  public int transact(Call call, Attempts attempts) {
    try {
      return unlessRefused(
          call,
          () -> Transactions.of(engine).run(view -> attempt(view, call, attempts)),
          Call.REFUSED);
    } catch (Thrown e) {
      return Call.REFUSED;
    }
  }

  @Override
  public Contents contents() {
    Contents found = lookUpAll(setup);
    keysAtOpening = keysAtOpening < 0 ? found.size(0) + found.size(1) : keysAtOpening;
    for (int structure = 0; structure < setup.structures(); structure++) {
      CheckedStructure checked = structures.get(structure);
      Contents seen =
          ScanAudit.of(checked, Call.of(Verb.SCAN, Keys.first(structure)), setup.keys());
      if (!found.agreesWith(seen) || checked.structure().size() != found.size(structure)) {
        throw new Violation(
            Oracle.LINEARIZABILITY,
            "lookups find %s, but iteration finds %s and the size is %d"
                .formatted(found, seen, checked.structure().size()));
      }
    }
    return found;
  }

  @Override
  public void audit() {
    checkKeysAtCrash();
    Verifier.audit(
        engine,
        finding -> {
          throw new Violation(Oracle.MEMORY, finding);
        });
    ChunkAudit.run(
        engine.pool(), engine.withAll(all -> all.stream().map(OpenStructure::holdings).toList()));
  }

  @Override
  public void checkAccess(Access access, long offset) {
    StructureType<?> neighbour = setup.neighbour();
    boolean hint =
        (subject.type().peeksAtFreeNodes() || (neighbour != null && neighbour.peeksAtFreeNodes()))
            && access == Access.LOAD
            && offset % Memory.LINE == Node.STATE;
    if (!hint) {
      watch.checkAccess(engine.pool(), access, offset);
    }
  }

  @Override
  public boolean wasClean() {
    return engine.pool().image().isClean();
  }

  @Override
  public boolean wasRecovered() {
    return opened.recovered();
  }

  /**
   * Release 1.0 must refuse a pool with a map of blocks, and read a closed one that never had any.
   */
  private boolean checkFormat() {
    Image image = engine.pool().image();
    boolean blocks =
        image.catalog().entries().stream()
            .map(StructureTypes::of)
            .anyMatch(StructureType::usesBlocks);
    boolean plain =
        !blocks && image.isClean() && !subject.usesBlocks(setup) && !image.header().hasLog();
    long format = image.header().formatVersion();
    if (format == 1 ? blocks : plain) {
      throw new Violation(Oracle.RECOVERY, "the header is wrong to give format " + format);
    }
    return true;
  }

  /**
   * Makes a guard for each worker and for the observer. They are on the Java heap, so one that an
   * observer made later would stay, and change the steps of a compaction.
   */
  private boolean makeGuards() {
    Stream.generate(engine.pool()::enter).limit(Position.WORKERS + 1).toList().forEach(Guard::exit);
    return true;
  }

  private void checkKeysAtCrash() {
    long keys = opened.recovered() ? opened.keys() : keysAtOpening;
    if (keys != keysAtOpening) {
      throw new Violation(
          Oracle.RECOVERY,
          "the crash left %d keys, but %d are reported".formatted(keysAtOpening, keys));
    }
  }

  private <T> T unlessRefused(Call call, Supplier<T> action, T refusal) {
    begun += medium.thread() == Position.OBSERVER ? 0 : 1;
    int begunIfAlone = running++ == 0 ? begun : -1;
    try {
      return action.get();
    } catch (PoolFullException e) {
      if (call.verb().removes() && begun == begunIfAlone) {
        throw new Violation(Oracle.PROGRESS, call + " finds no room, though no other call runs");
      }
      return refusal;
    } catch (IllegalStateException e) {
      if (!refusing) {
        throw e;
      }
      return refusal;
    } finally {
      running--;
    }
  }

  private int operate(Call call) {
    CheckedStructure checked = structureOf(call);
    long key = Keys.key(call.key());
    return switch (call.verb()) {
      case GET -> checked.get(key);
      case FLOOR, CEILING -> {
        Long found = checked.nearest(key, call.verb() == Verb.CEILING);
        yield found == null ? 0 : Keys.number(Keys.structure(call.key()), found) + 1;
      }
      case PUT_PAIR, INSERT_PAIR -> {
        Op op = call.verb() == Verb.PUT_PAIR ? Op.PUT : Op.INSERT;
        checked.updatePair(op, key, Keys.key(call.partner()), call.value());
        yield Call.DONE;
      }
      case REMOVE_RANGE, CLEAR -> {
        LongSummaryStatistics keys =
            IntStream.of(call.cleared()).mapToLong(Keys::key).summaryStatistics();
        checked.removeAll(keys.getMin(), keys.getMax());
        yield Call.DONE;
      }
      case CHURN -> {
        Churn.run(engine.pool(), call);
        yield Call.DONE;
      }
      default -> checked.update(Op.valueOf(call.verb().name()), key, call.expected(), call.value());
    };
  }

  /** The function of a transaction. */
  private int attempt(TxView view, Call call, Attempts attempts) {
    attempts.begins();
    boolean wrote = false;
    for (Call step : call.steps()) {
      CheckedStructure checked = structureOf(step);
      long key = Keys.key(step.key());
      int found = 0;
      if (!step.isBlind()) {
        found = checked.read(view, key);
        attempts.reads(found);
      }
      int left = step.apply(Contents.EMPTY.with(step.key(), found)).value(step.key());
      if (step.isBlind() || left != found) {
        checked.write(view, key, left);
        wrote = true;
      }
    }
    if (call.isThrowing()) {
      throw new Thrown();
    }
    attempts.returns(wrote);
    return Call.DONE;
  }

  private int manage(Call call) {
    Pool pool = engine.pool();
    refusing |= call.verb() == Verb.DROP || call.verb().closes();
    switch (call.verb()) {
      case DROP -> {
        int structure = Keys.structure(call.key());
        engine.drop(NAMES.get(structure));
        structures.set(structure, findOrCreate(structure));
      }
      case MAKE_OTHER -> engine.findOrCreate("other", LinkedListType.PD);
      case GROW -> {
        long more = (1L + 2L * (call.key() % Keys.FEW)) * pool.image().geometry().chunkBytes();
        pool.grow(Math.min(pool.medium().capacity(), pool.size() + more));
      }
      case COMPACT -> engine.compact();
      case SWEEP -> {
        if (!call.onlyCounts() && !pool.finishSweep(true)) {
          throw Objects.requireNonNull(Objects.requireNonNull(pool.sweep()).damage());
        }
        checkKeysAtCrash();
      }
      case SYNC -> pool.sync();
      case ABANDON -> {
        pool.requireRecovery();
        engine.close();
      }
      default -> engine.close();
    }
    return Call.DONE;
  }

  private CheckedStructure structureOf(Call call) {
    return structures.get(Keys.structure(call.key()));
  }

  private CheckedStructure findOrCreate(int structure) {
    StructureType<?> type = subject.type(setup, structure);
    return CheckedStructure.of(
        engine.findOrCreate(NAMES.get(structure), type), subject.search(type));
  }
}
