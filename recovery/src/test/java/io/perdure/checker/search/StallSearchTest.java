package io.perdure.checker.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.run.CheckContext;
import io.perdure.checker.subject.PoolSubject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The races on the unchanged source. {@code scripts/test-faults} shows what they find. */
class StallSearchTest {
  @ParameterizedTest
  @ValueSource(strings = {"hash", "hash+tx", "ordered+tx", "bytes+tx", "sorted+tx"})
  void everyScheduleOfEveryRacePasses(String label) {
    PoolSubject subject = PoolSubject.of(label + ":PL:trace:");
    assertThat(Race.of(subject))
        .isNotEmpty()
        .allSatisfy(
            race -> {
              CheckContext context = new CheckContext(subject, true, _ -> false);
              StallSearch search = new StallSearch(context, race);
              while (!search.isExhausted()) {
                assertThat(search.advance()).isNull();
              }
              assertThat(context.schedules).isBetween(20L, 400L);
            });
  }
}
