package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.lists.Search;
import io.perdure.store.DurableLongSet;
import io.perdure.store.LongCursor;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for the 21 list configurations beyond {@link StructureContractTest}. */
@ParameterizedClass
@MethodSource(ListConfiguration.ALL)
class ListContractTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(1 << 20);
  private final ListConfiguration configuration;
  private final DurableLongSet list;

  ListContractTest(ListConfiguration configuration) {
    this.configuration = configuration;
    this.list = configuration.open(store);
  }

  @Test
  void aCursorRisesThroughTheSignedKeys() {
    Keys.EXTREME.reversed().forEach(list::add);
    LongCursor cursor = list.cursor();
    assertThrows(NoSuchElementException.class, cursor::key);
    for (long key : Keys.EXTREME) {
      assertTrue(cursor.next());
      assertEquals(key, cursor.key());
      assertEquals(0, cursor.value());
      assertEquals(0, list.get(key));
    }
    assertFalse(cursor.next());
    assertFalse(cursor.next());
    assertThrows(NoSuchElementException.class, cursor::value);
    assertThrows(NoSuchElementException.class, () -> list.get(2));
  }

  @Test
  void thePoolRecordsTheAlgorithmAndOnlyItsSearchesOpenIt() {
    list.add(5);
    Store reopened = pools.reopen(store);
    StructureInfo info = reopened.structures().getFirst();
    assertEquals(StructureInfo.Kind.LIST, info.kind());
    assertThat(info.algorithm()).contains(configuration.algorithm());
    for (Search search : Search.values()) {
      if (ListConfiguration.all()
          .contains(new ListConfiguration(configuration.algorithm(), search))) {
        assertTrue(reopened.list(info.name(), configuration.algorithm(), search).contains(5));
      } else {
        assertThatThrownBy(() -> reopened.list(info.name(), configuration.algorithm(), search))
            .isInstanceOf(IllegalArgumentException.class);
      }
    }
  }

  @Test
  void uncontendedOperationsMakeThePapersPsyncs() {
    int insert =
        switch (configuration.algorithm()) {
          case PD_S, LD_S, LP -> 2;
          default -> 1;
        };
    int remove =
        switch (configuration.algorithm()) {
          case LD, LD_S, LP -> 2;
          default -> 1;
        };
    SplittableRandom random = new SplittableRandom(1);
    long psyncs = store.statistics().updatePsyncs();
    for (int step = 0; step < 500; step++) {
      long key = Keys.pick(random, 20);
      if (random.nextBoolean()) {
        psyncs += list.add(key) ? insert : 0;
      } else {
        psyncs += list.remove(key) ? remove : 0;
      }
      list.contains(key + 1);
      assertEquals(psyncs, store.statistics().updatePsyncs());
    }
    assertEquals(0, store.statistics().searchPsyncs());
  }

  @Test
  void contendedSearchesSeeSteadyKeysAndPersistenceFreeOnesMakeNoPsync() {
    LongStream.of(0, 2, 4).forEach(list::add);
    Threads.run(
        4,
        thread -> {
          for (int step = 0; step < 20_000; step++) {
            long steady = step % 3 * 2L;
            if (thread % 2 == 0) {
              assertTrue(list.contains(steady));
              list.contains(steady - 1);
            } else if (!list.add(steady - 1)) {
              list.remove(steady - 1);
            }
          }
        });
    if (configuration.search() == Search.PERSISTENCE_FREE) {
      assertEquals(0, store.statistics().searchPsyncs());
    }
  }
}
