package io.perdure.tests.damage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What opening, check and salvage make of a log that is whole, torn or damaged. */
class LogDamageTest {
  private static final int BATCHES = 3;

  /** Each batch adds a key to the hash map, which is this and the number of the batch. */
  private static final long MARKS = 1000;

  @AutoClose private final TempPools pools = new TempPools();
  private final SplittableRandom random = new SplittableRandom(1);
  private final Path pool = Specimen.build(pools, "trace", random);

  /** The contents before the log, after each of its batches, and after its staged records. */
  private final List<Map<String, Map<Long, Long>>> moments = new ArrayList<>();

  private LogBytes log;
  private long[] batches;

  @BeforeEach
  void crash() {
    try (Store store = Store.open(pool, TempPools.UNHURRIED)) {
      moments.add(Specimen.contents(store));
      for (int batch = 0; batch <= BATCHES; batch++) {
        store.sync();
        Specimen.update(store, 3, random);
        Subject.HASH.open(store).add(MARKS + batch, 1);
        moments.add(Specimen.contents(store));
      }
      log = LogBytes.read(pool);
    }
    batches = log.batches();
    assertThat(batches).hasSize(BATCHES);
    assertThat(moments).doesNotHaveDuplicates();
  }

  @Test
  void aKilledProcessLosesNothing() {
    assertSoundAt(moments.getLast());
  }

  @Test
  void aPowerLossTakesOnlyWhatWasStaged() {
    log.losePower();
    assertSoundAt(moments.get(BATCHES));
  }

  @Test
  void stagedRecordsWithOneMissingAreAllLeftOut() {
    long[] cells = log.usedCells();
    log.bytes().flip(cells[cells.length - 2] + LogBytes.CELL_RECORD + Long.BYTES, 1);
    assertSoundAt(moments.get(BATCHES));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aTornEndIsNormal(int unit) {
    log.losePower();
    log.bytes().flip(log.unit(batches[BATCHES - 1] + unit) + LogBytes.COUNT, 1);
    assertSoundAt(moments.get(BATCHES - 1));
  }

  /** The first unit of a batch is its header, and the second is a record. */
  @ParameterizedTest
  @CsvSource({"0, 0", "1, 1"})
  void damageToAnEarlierBatchIsReportedAndSalvageKeepsTheLaterOnes(int batch, int unit) {
    log.bytes().flip(log.unit(batches[batch] + unit) + LogBytes.COUNT, 1);
    assertRefused("the log has lost updates at offset " + log.unit(batches[batch]));
    assertThat(Specimen.salvaged(pools, pool).get(Subject.HASH.name()))
        .containsEntry(MARKS + batch + 1, 1L)
        .containsEntry(MARKS + BATCHES, 1L);
  }

  @Test
  void damageToTheAnchorIsReportedAndSalvageKeepsWhatIsHome() {
    log.bytes().flip(LogBytes.START, 1);
    assertRefused("the log's anchor, at offset " + LogBytes.ANCHOR + ", fails its checksum");
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.getFirst());
  }

  @Test
  void aFileThatHasLostItsLogIsReportedAndSalvageKeepsWhatIsHome() {
    log.bytes().setLength(Specimen.SIZE);
    assertRefused("names a log that the file's " + Specimen.SIZE + " bytes do not hold");
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.getFirst());
  }

  @Test
  void aFileThatHasLostTheEndOfItsRingIsReportedAndSalvageKeepsTheBatchesBefore() {
    log.losePower();
    log.bytes().setLength((int) log.unit(batches[BATCHES - 1] + 1));
    assertRefused("bytes do not hold");
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.get(BATCHES - 1));
  }

  @ParameterizedTest
  @ValueSource(ints = {16, PoolBytes.BLOCK})
  void salvageFindsTheLogWithoutTheHeader(int lostBytes) {
    Arrays.fill(log.bytes().array(), 0, lostBytes, (byte) 0);
    assertRefused("at offset 0");
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.getLast());
  }

  @Test
  void aFormatWordThatDeniesTheLogIsReportedAndSalvageFindsTheLog() {
    log.bytes().set(PoolBytes.VERSION, 1);
    assertRefused("fails its checksum");
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.getLast());
  }

  @Test
  void aFeaturesWordThatDeniesTheLogIsReportedAndSalvageFindsTheLog() {
    log.bytes().flip(PoolBytes.FEATURES, 1);
    assertRefused("offset " + PoolBytes.FEATURES);
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moments.getLast());
  }

  @Test
  void checkSeesAWildLinkThatIsOnlyInTheLog() {
    long head = log.bytes().entry(Specimen.SUBJECTS.getFirst().name()) + PoolBytes.HEAD;
    long[] cells = log.usedCells();
    long cell = cells[cells.length - 1];
    log.bytes().set(cell + LogBytes.CELL_RECORD, head);
    log.bytes().set(cell + LogBytes.CELL_RECORD + Long.BYTES, ~(1L << 40));
    log.resealCell(cell);
    log.bytes().write(pool);
    assertThat(Store.check(pool)).anyMatch(finding -> finding.contains("offset " + head));
  }

  @Test
  void aRingThatHasWrappedIsReadAndDamageBeforeTheWrapIsReported() {
    try (Store store = Store.open(pool, TempPools.UNHURRIED)) {
      // The checkpoints come at each half of the ring, so the last few batches are still in it.
      do {
        Specimen.update(store, 50, random);
        store.sync();
        log = LogBytes.read(pool);
        batches = log.batches();
      } while (batches.length < 2
          || batches[0] / log.units() == batches[batches.length - 1] / log.units());
      moments.add(Specimen.contents(store));
    }
    log.losePower();
    assertSoundAt(moments.getLast());
    log.bytes().flip(log.unit(batches[0] + 1), 1);
    assertRefused("the log has lost updates");
  }

  private void assertSoundAt(Map<String, Map<Long, Long>> moment) {
    log.bytes().write(pool);
    assertThat(log.bytes().hasLog()).isTrue();
    TempPools.assertSound(pool);
    assertThat(Specimen.salvaged(pools, pool)).isEqualTo(moment);
    assertThat(Specimen.contents(pool)).isEqualTo(moment);
    assertThat(PoolBytes.read(pool).hasLog()).isFalse();
    assertThat(pool).hasSize(Specimen.SIZE);
  }

  private void assertRefused(String finding) {
    log.bytes().write(pool);
    for (Durability mode : List.of(Durability.SYNC, Durability.BUFFERED, Durability.PROCESS)) {
      assertThatThrownBy(() -> Store.open(pool, TempPools.in(mode)))
          .isInstanceOf(DamagedPoolException.class)
          .hasMessageContaining(finding);
    }
    assertThat(Store.check(pool).getFirst()).contains(finding);
    assertThat(Arrays.mismatch(PoolBytes.read(pool).array(), log.bytes().array())).isNegative();
  }
}
