package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.machine.SimulatedMemory;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.CheckedStructure;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.checker.subject.Session;
import io.perdure.engine.Engine;
import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Search;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.maps.entries.HashIndex;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Loses the power at every step of dropping a damaged structure. The checker's programs never get
 * there, since their pools are sound.
 */
class DamagedDropTest extends PowerLosses {
  private static final String VICTIM = "victim";
  private static final int IMAGES_PER_STEP = 12;
  private static final Contents NEIGHBOUR = Contents.EMPTY.with(1, 2).with(4, 1);
  private static final int CAPACITY = 5120;

  private final SplittableRandom random = new SplittableRandom(1);
  private Images images;
  private SimulatedMedium medium;
  private boolean dropped;

  static Stream<Arguments> victims() {
    return Stream.of("trace", "bitmap", "active")
        .flatMap(
            allocator -> StructureTypes.all().stream().map(type -> Arguments.of(type, allocator)));
  }

  @ParameterizedTest
  @MethodSource("victims")
  void itStaysGoneLeaksNothingAndSparesItsNeighbour(StructureType<?> type, String allocator) {
    PoolSubject neighbour =
        new PoolSubject(LinkedListType.PD, Search.PERSIST_LAST, Allocators.find(allocator));
    long[] words = damagedPool(neighbour, type);
    images = new CheckContext(neighbour, false, access -> false).images;
    cache = new Cache(words);
    medium = boot(words);
    medium.monitor = this;

    try (Engine engine = Recovery.open(medium, CAPACITY)) {
      assertThat(engine.drop(VICTIM)).isTrue();
      dropped = true;
      crash();
      engine.findOrCreate("successor", type);
    }
    crash();

    assertThat(images.outcome(cache, medium, Crash.HARMLESS).clean())
        .as("the space was left for recovery to find")
        .isFalse();
  }

  @Override
  void crash() {
    for (int i = 0; i < IMAGES_PER_STEP; i++) {
      Crash crash = Images.randomPowerLoss(cache, random);
      Image image = new Image(boot(cache.image(crash.losses())), Findings.STRICT);
      if (image.catalog().find(VICTIM) != null) {
        assertThat(dropped).as("it came back after the drop had returned").isFalse();
      } else {
        Outcome outcome = images.outcome(cache, medium, crash);
        assertThat(outcome.violation()).isNull();
        assertThat(outcome.contents()).isEqualTo(NEIGHBOUR);
      }
    }
  }

  /**
   * A closed pool in which one of the victim's first links leads out of the pool, or its root does.
   */
  private static long[] damagedPool(PoolSubject neighbour, StructureType<?> type) {
    long[] words = new long[CAPACITY / Long.BYTES];
    neighbour.create(boot(words));
    Session session = neighbour.open(boot(words));
    session.call(new Call(Verb.INSERT, 1, 2, 0));
    session.call(new Call(Verb.INSERT, 4, 1, 0));
    session.call(Call.of(Verb.CLOSE, 0));

    long head;
    try (Engine engine = Recovery.open(boot(words), CAPACITY)) {
      Structure victim = engine.findOrCreate(VICTIM, type);
      CheckedStructure checked = CheckedStructure.of(victim, Search.PERSIST_LAST);
      checked.update(Op.INSERT, Keys.key(2), 0, 1);
      checked.update(Op.INSERT, Keys.key(3), 0, 1);
      head = victim.entry().head();
    }
    SimulatedMemory pool = boot(words).pool();
    long first = pool.load(head + Node.NEXT);
    boolean atHead = type.usesBlocks() || HashIndex.isBucket(first);
    pool.store((atHead ? head : Link.target(first)) + Node.NEXT, 1L << 40);
    return words;
  }

  private static SimulatedMedium boot(long[] words) {
    return new SimulatedMedium(words, CAPACITY, Setup.PLAIN, 1);
  }
}
