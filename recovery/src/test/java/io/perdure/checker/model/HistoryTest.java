package io.perdure.checker.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final Call INSERT = Call.of(Verb.INSERT, 3);
  private static final Call GET = Call.of(Verb.GET, 3);
  private static final Call PUT_OTHER = Call.of(Verb.PUT, 4);
  private static final Contents ABSENT = Contents.EMPTY;
  private static final Contents PRESENT = ABSENT.with(3, 1);

  private final History history = new History(List.of(ABSENT));

  @Test
  void aRunningUpdateMayOrMayNotSurviveUntilSomeoneHasSeenIt() {
    history.begin(0, INSERT);
    assertThat(history.possible()).containsExactlyInAnyOrder(ABSENT, PRESENT);

    history.begin(1, GET);
    assertThat(history.end(1, 1)).isTrue();
    assertThat(history.possible()).containsExactly(PRESENT);

    history.begin(1, GET);
    assertThat(history.end(1, 0)).isFalse();
  }

  @Test
  void aTransactionTakesEffectWholeAndOnlyOnceItsFunctionHasReturned() {
    history.begin(0, transaction(INSERT, PUT_OTHER));
    assertThat(history.read(0, 0)).isTrue();
    assertThat(history.possible()).containsExactly(ABSENT);

    history.mayCommit(0);
    assertThat(history.possible()).containsExactlyInAnyOrder(ABSENT, PRESENT.with(4, 1));
    assertThat(history.end(0, Call.DONE)).isTrue();
    assertThat(history.possible()).containsExactly(PRESENT.with(4, 1));
  }

  @Test
  void aTransactionCannotCommitOnceWhatItReadHasChanged() {
    history.begin(0, transaction(GET, PUT_OTHER));
    history.read(0, 0);
    history.begin(1, INSERT);
    history.end(1, 0);
    history.mayCommit(0);

    assertThat(history.end(0, Call.DONE)).isFalse();
  }

  @Test
  void anAttemptReadsOneMomentThoughThatMayHavePassed() {
    Call both = transaction(GET, Call.of(Verb.GET, 4));
    history.begin(0, both);
    history.read(0, 0);
    history.begin(1, both);
    history.read(1, 0);
    history.begin(2, transaction(Call.of(Verb.PUT, 3), PUT_OTHER));
    history.mayCommit(2);
    history.end(2, Call.DONE);

    assertThat(history.read(0, 0)).isTrue();
    assertThat(history.read(1, 1)).isFalse();
  }

  @Test
  void anAbandonedAttemptLeavesNothingButWhatItSawBindsOthers() {
    history.begin(0, INSERT);
    history.begin(1, transaction(GET, PUT_OTHER));
    history.read(1, 1);
    history.mayCommit(1);

    assertThat(history.retry(1)).isTrue();
    assertThat(history.possible()).containsExactly(PRESENT);
    assertThat(history.read(1, 0)).isFalse();
  }

  private static Call transaction(Call... steps) {
    return Call.transaction(List.of(steps), false);
  }

  @Test
  void aPowerLossInBufferedModeGoesBackToOneMomentSinceTheLastMark() {
    History buffered = new History(List.of(ABSENT), List.of(ABSENT));
    buffered.begin(0, INSERT);
    buffered.end(0, 0);
    int mark = buffered.mark();
    buffered.begin(0, Call.of(Verb.INSERT, 4));
    buffered.end(0, 0);
    Contents both = PRESENT.with(4, 1);
    assertThat(buffered.possible()).containsExactly(both);
    assertThat(buffered.older()).containsExactlyInAnyOrder(ABSENT, PRESENT, both);

    buffered.forgetBefore(mark);
    assertThat(buffered.older()).containsExactlyInAnyOrder(PRESENT, both);
    assertThat(buffered.passedThrough(ABSENT)).isFalse();
    assertThat(buffered.passedThrough(PRESENT)).isTrue();
  }

  @Test
  void laterResultsRefuteAMomentThatWasPossible() {
    History buffered = new History(List.of(ABSENT), List.of(ABSENT));
    buffered.begin(0, INSERT);
    buffered.begin(1, Call.of(Verb.INSERT, 4));
    buffered.end(1, 0);
    assertThat(buffered.passedThrough(PRESENT)).isTrue();

    buffered.begin(1, GET);
    buffered.end(1, 0);
    assertThat(buffered.older()).contains(PRESENT);
    assertThat(buffered.passedThrough(PRESENT)).isFalse();
  }

  @Test
  void aRangeLosesItsKeysOneByOneAndMayKeepOnlyThoseAddedMeanwhile() {
    Contents outside = ABSENT.with(1, 1);
    History three = new History(List.of(outside.with(3, 1).with(5, 1)));
    three.begin(0, Call.of(Verb.REMOVE_RANGE, 2));
    assertThat(three.possible()).hasSize(4).contains(outside.with(3, 1), outside.with(5, 1));

    three.begin(1, Call.of(Verb.INSERT, 4));
    three.end(1, 0);
    three.end(0, Call.DONE);
    assertThat(three.possible()).containsExactlyInAnyOrder(outside, outside.with(4, 1));
  }

  @Test
  void aRangeThatIsRefusedKeepsAllItsKeys() {
    History one = new History(List.of(PRESENT));
    one.begin(0, Call.of(Verb.REMOVE_RANGE, 2));
    one.end(0, Call.REFUSED);

    assertThat(one.possible()).containsExactly(PRESENT);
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

    assertThat(history.leads(ABSENT::equals, PRESENT::equals)).isTrue();
    assertThat(history.leads(PRESENT::equals, ABSENT::equals)).isFalse();
  }

  @Test
  void aScanMaySeeEachKeyAsItWasAtAnyMomentButNoOtherWay() {
    history.begin(0, Call.of(Verb.SCAN, 1));
    history.begin(1, INSERT);
    history.end(1, 0);
    history.begin(1, Call.of(Verb.SCAN, 1));

    assertThat(history.misread(0, ABSENT)).isEqualTo(-1);
    assertThat(history.misread(1, ABSENT)).isEqualTo(3);
  }
}
