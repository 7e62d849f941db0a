package io.perdure.lab.recovery;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.LongStructure;
import io.perdure.lab.experiment.Child;
import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.experiment.Scratch;
import io.perdure.recovery.Phase;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.log.Replay;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Allocator;
import io.perdure.spi.Memory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The JVM that recovers a crashed pool. It rehearses on copies, so that the compiler's work is not
 * taken for the algorithm's; times the pool itself; and last counts on a copy of the same crash, so
 * that the meter never touches the timed code.
 */
public final class Rescuer {
  private static final int MOST_REHEARSALS = 10;
  private static final long REHEARSAL_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final Scenario scenario;
  private final Script script;
  private final Scratch scratch;
  private final Durability durability;

  private Rescuer(Scenario scenario, Scratch scratch) {
    this.scenario = scenario;
    this.script = new Script(scenario);
    this.scratch = scratch;
    this.durability = scenario.setup().durability();
  }

  public static void main(String[] args) throws IOException {
    Child.serve(Scenario.class, (scenario, scratch) -> new Rescuer(scenario, scratch).run());
  }

  private Cost run() {
    rehearse();
    MeasuredMedium measuredOn = copy();
    long readNanos;
    try (MappedMedium medium = scratch.open(durability)) {
      readNanos = Contents.timeRead(medium);
    }
    try (Medium medium = scratch.open(durability).withLog()) {
      Stopwatch stopwatch = new Stopwatch();
      long start = System.nanoTime();
      Recovery.Opened opened = open(medium, stopwatch::begin);
      stopwatch.stop();
      long poolBytes = opened.engine().pool().size();
      LongStructure structure = structure(opened);
      script.ask(structure);
      long firstAnswerNanos = System.nanoTime() - start;
      finish(opened, stopwatch::begin);
      stopwatch.stop();

      script.retract(structure);
      long liveKeys = script.check(structure, Receipts.open(scratch.receipts())::get);
      return new Cost(
          scenario,
          measuredOn,
          liveKeys,
          poolBytes,
          stopwatch.millis(),
          firstAnswerNanos / 1e6,
          readNanos / 1e6,
          count(measuredOn.durability(), liveKeys),
          audit(opened.engine()));
    }
  }

  private void rehearse() {
    long end = System.nanoTime() + REHEARSAL_NANOS;
    for (int i = 0; i < MOST_REHEARSALS && System.nanoTime() - end < 0; i++) {
      Durability guarantee = copy().durability();
      try (MappedMedium copy = openCopy()) {
        Recovery.Opened opened = open(standIn(copy, copy.pool(), guarantee), phase -> {});
        script.ask(structure(opened));
        finish(opened, phase -> {});
        // Linking this call takes milliseconds the first time.
        copy.sync(0, Memory.LINE);
      }
    }
  }

  private Cost.Counts count(Durability guarantee, long liveKeys) {
    try (MappedMedium copy = openCopy()) {
      long notKnownFree = linesNotKnownFree(copy) * Memory.LINE;
      Meter meter = new Meter(copy);
      Recovery.Opened opened = open(standIn(copy, meter, guarantee), meter::begin);
      long openLinesRead = meter.work(Phase.values()).linesRead();
      finish(opened, meter::begin);
      List<Work> phases = Stream.of(Phase.values()).map(meter::work).toList();
      Work total = meter.work(Phase.values());
      long live =
          scenario.setup().subject().type().usesBlocks()
              ? opened.engine().pool().occupancy().usage().live()
              : liveKeys * Memory.LINE;
      return new Cost.Counts(total, phases, openLinesRead, notKnownFree - live);
    }
  }

  private MeasuredMedium copy() {
    try (MappedMedium medium = scratch.open(durability)) {
      Contents.copy(medium, scratch.copy());
      return new MeasuredMedium(medium.describe(), medium.withLog().guarantee());
    }
  }

  private MappedMedium openCopy() {
    return MappedMedium.open(scratch.copy(), Durability.PROCESS, 0);
  }

  /** A copy that makes recovery take the steps that it takes on the pool, and syncs nothing. */
  private static Medium standIn(Medium copy, Memory memory, Durability guarantee) {
    return new ForwardingMedium(copy, memory) {
      @Override
      public Durability guarantee() {
        return guarantee;
      }

      @Override
      public void sync(long offset, long length, long stride, long width) {
        memory.drain();
      }
    };
  }

  private LongStructure structure(Recovery.Opened opened) {
    return (LongStructure)
        opened.engine().findOrCreate(scratch.name(), scenario.setup().subject().type());
  }

  private static Recovery.Opened open(Medium medium, Consumer<Phase> phases) {
    Recovery.Opened opened =
        Recovery.open(medium, Allocators::find, MappedMedium.DEFAULT_CAPACITY, phases);
    if (!opened.recovered()) {
      throw new PerdureException("the pool was closed cleanly, so there was nothing to recover");
    }
    return opened;
  }

  /** Does what a store does in the background. The audit reports damage that stops the sweep. */
  private static void finish(Recovery.Opened opened, Consumer<Phase> phases) {
    phases.accept(Phase.SURVEY);
    opened.keys();
    phases.accept(Phase.SWEEP);
    opened.engine().pool().finishSweep(true);
  }

  /** The lines for nodes and blocks that would stay allocated if recovery did not sweep. */
  private static long linesNotKnownFree(Medium medium) {
    Image image = new Image(Replay.view(medium, Findings.STRICT), Findings.STRICT);
    Allocator allocator =
        new Pool(image, Allocators.find(image.header().allocator()), 0).allocator();
    long[] lines = {0};
    image.forEachBlock(
        block -> {
          if (image.kind(block) == ChunkKind.NODES) {
            lines[0] += Long.bitCount(allocator.mayBeLive(block) & image.geometry().allLines());
          } else if (image.kind(block) == ChunkKind.BLOCKS) {
            lines[0] += Long.bitCount(image.geometry().allLines());
          }
        });
    return lines[0];
  }

  /** Returns the leaked bytes, and throws at any other damage. */
  private static long audit(Engine engine) {
    List<String> findings = new ArrayList<>();
    long leaked = Verifier.audit(engine, findings::add);
    // A leak is one finding, and the last.
    if (findings.size() > (leaked > 0 ? 1 : 0)) {
      Findings.STRICT.add(findings.getFirst());
    }
    return leaked;
  }
}
