package io.perdure.recovery.checker;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final Call INSERT = Call.of(Verb.INSERT, 3);
  private static final Call GET = Call.of(Verb.GET, 3);
  private static final long PRESENT = Contents.with(0, 3, 1);

  private final History history = new History(0L);

  @Test
  void aRunningUpdateMayOrMayNotSurviveUntilSomeoneHasSeenIt() {
    history.begin(0, INSERT);
    assertThat(history.possible()).containsExactlyInAnyOrder(0L, PRESENT);

    history.begin(1, GET);
    assertThat(history.end(1, 1)).isTrue();
    assertThat(history.possible()).containsExactly(PRESENT);

    history.begin(1, GET);
    assertThat(history.end(1, 0)).isFalse();
  }

  @Test
  void onlyOneOfTwoEqualInsertsSucceeds() {
    history.begin(0, INSERT);
    history.begin(1, INSERT);

    assertThat(history.end(0, 0)).isTrue();
    assertThat(history.end(1, 0)).isFalse();
  }

  @Test
  void whatRecoveryKeepsMayLagWhatWasSeenButNotLeadIt() {
    history.begin(0, INSERT);

    assertThat(history.leadsTo(0, PRESENT)).isTrue();
    assertThat(history.leadsTo(PRESENT, 0)).isFalse();
  }
}
