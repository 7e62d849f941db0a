package io.perdure.tests.samples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Sealed;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.StructureInfo;
import io.perdure.tests.samples.Format2Contents.Part;
import io.perdure.tests.samples.Format2Sample.State;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The stored pools of format 2 still open, and are what their names say. */
@ParameterizedClass
@MethodSource("io.perdure.tests.samples.Format2Sample#all")
class Format2SamplesTest {
  private static final long MAX_SIZE = 2 << 20;
  private static final StoreOptions OPTIONS = TempPools.FAST.maxSize(MAX_SIZE);

  /** Where the log's anchor has the offset of the staging area. */
  private static final long STAGING = 65472 + 16;

  /** The bits of a mark, or of the first word of a descriptor's line, that are an offset. */
  private static final long OFFSET = (1L << 44) - 1;

  private enum Mark {
    TENTATIVE,
    OPEN,
    COMMITTED
  }

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  @Parameter private Format2Sample sample;

  @BeforeEach
  void unpack() throws IOException {
    SampleFiles.unpack("format-2/" + sample, pool);
  }

  @Test
  void itHoldsEveryEntryAndNoOtherAndTakesUpdates() {
    TempPools.assertSound(pool);
    Store store = pools.open(pool, OPTIONS.durability(Durability.BUFFERED));
    assertEquals(sample.state() != State.CLEAN, store.recovery().recovered());
    assertHolds(store, this::hasLastUpdates);
    Format2Contents.MAPS.forEach(map -> rewrite(store, map));
    store.close();
    TempPools.assertSound(pool);
    assertHolds(pools.open(pool, OPTIONS), part -> true);
  }

  @Test
  void aReaderSeesEveryEntryAndChangesNothing() throws IOException {
    Path before = Files.copy(pool, pools.newPath());
    try (Store store = Store.open(pool, OPTIONS.readOnly())) {
      assertHolds(store, this::hasLastUpdates);
    }
    assertEquals(-1, Files.mismatch(before, pool));
  }

  @Test
  void itOpensUnderAnotherBootWithItsOwnAllocatorAndLeaksNothing() {
    try (Engine engine = SampleFiles.openAfterReboot(pool)) {
      assertEquals(sample.allocator(), engine.pool().image().header().allocator());
      assertEquals(0, Verifier.audit(engine, Findings.STRICT));
    }
  }

  @Test
  void itIsWhatItsNameSays() throws IOException {
    List<Mark> marks;
    try (MappedMedium file = MappedMedium.openReadOnly(pool)) {
      Header header = Header.read(file);
      assertEquals(2, header.formatVersion());
      assertEquals(sample.state().hasLog(), header.hasLog());
      assertEquals(
          sample.state() == State.BUFFERED_LOG ? Durability.BUFFERED : Durability.SYNC,
          header.lastDurability());
      marks = marks(file.pool(), header.size());
    }
    switch (sample.state()) {
      case CLEAN, CRASHED -> assertThat(marks).isEmpty();
      case UNDECIDED -> assertThat(marks).hasSize(21).containsOnly(Mark.OPEN, Mark.TENTATIVE);
      case DECIDED -> assertThat(marks).hasSizeBetween(15, 20).containsOnly(Mark.COMMITTED);
      case SYNC_LOG, BUFFERED_LOG -> {
        assertHolds(openWithout(true), part -> false);
        assertHolds(
            openWithout(false), part -> sample.state() == State.SYNC_LOG || part.subject().isMap());
      }
    }
  }

  private boolean hasLastUpdates(Part<?, ?> part) {
    return sample.state() != State.UNDECIDED || !part.subject().usesBlocks();
  }

  /** Opens a copy of the pool that has lost its whole log, or else the staged records. */
  private Store openWithout(boolean wholeLog) throws IOException {
    Path copy = Files.copy(pool, pools.newPath());
    try (MappedMedium file = MappedMedium.open(copy, Durability.PROCESS, 4 * MAX_SIZE)) {
      if (wholeLog) {
        Header.read(file).markLogged(false);
      } else {
        file.pool().store(file.pool().load(STAGING), 0);
      }
    }
    return pools.open(copy, OPTIONS);
  }

  /** Finds the marked slots by the manual's account of them: each leads to a sound status. */
  private static List<Mark> marks(Memory file, long size) {
    List<Mark> marks = new ArrayList<>();
    for (long slot = 0; slot < size; slot += 16) {
      long mark = file.load(slot + 8);
      long line = mark & OFFSET & -Memory.LINE;
      long status = (file.load(slot) & 3) == 3 && line < size ? file.load(line) & OFFSET : 0;
      if (status % Memory.LINE == 8 && status < size) {
        if (file.load(status) == Sealed.mix(status)) {
          marks.add((mark & 12) == 12 ? Mark.TENTATIVE : Mark.OPEN);
        } else if (file.load(status) == Sealed.mix(status + 2)) {
          marks.add(Mark.COMMITTED);
        }
      }
    }
    return marks;
  }

  private static void assertHolds(Store store, Predicate<Part<?, ?>> updated) {
    // This comes first, since opening a map may record its codecs.
    Map<String, String> codecs = new HashMap<>(Map.of(Format2Contents.EMPTY, ""));
    Format2Contents.ALL.forEach(part -> codecs.put(part.subject().name(), part.recorded()));
    assertThat(store.structures())
        .map(info -> Map.entry(info.name(), codecsOf(info)))
        .containsExactlyInAnyOrderElementsOf(codecs.entrySet());

    assertThat(store.hashMap(Format2Contents.EMPTY).asMap()).isEmpty();
    for (Part<?, ?> part : Format2Contents.ALL) {
      assertHolds(part, part.open(store), updated.test(part) ? part.after() : part.before());
    }
  }

  /** Reads a structure by iteration and by lookups. Arrays are compared by their bytes. */
  private static void assertHolds(Part<?, ?> part, Map<?, ?> found, Map<?, ?> expected) {
    String name = part.subject().name();
    assertEquals(expected.size(), found.size(), name);
    assertEquals(expected.keySet(), new HashMap<>(found).keySet(), name);
    expected.forEach((key, value) -> assertThat((Object) found.get(key)).as(name).isEqualTo(value));
  }

  private static String codecsOf(StructureInfo info) {
    return (info.keyCodec().orElse("") + " " + info.valueCodec().orElse("")).strip();
  }

  /** Updates the keys that a transaction may have marked. */
  private static <K, V> void rewrite(Store store, Part<K, V> part) {
    Map<K, V> map = part.open(store);
    List.of(0, 1, 2).forEach(i -> map.remove(part.key().apply(i)));
    List.of(1, 2).forEach(i -> map.put(part.key().apply(i), part.value().apply(i)));
  }
}
