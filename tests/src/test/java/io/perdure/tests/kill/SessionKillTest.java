package io.perdure.tests.kill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.examples.sessions.Session;
import io.perdure.examples.sessions.SessionStore;
import io.perdure.store.Store;
import io.perdure.tests.kill.SessionCampaign.Aim;
import io.perdure.tests.kill.SessionCampaign.Series;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** SIGKILL for the example's session store. {@code scripts/soak-sessions} runs many more. */
class SessionKillTest {
  private static final int MOST_CONTROL_KILLS = 20;

  @AutoClose private final TempPools pools = new TempPools();
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void theMapsAgreeAfterEachKill() throws IOException {
    Series series = new Series(List.of(), true);
    SessionCampaign campaign = SessionSoak.campaign(series, pools, random);
    for (Durability mode : List.of(Durability.PROCESS, Durability.BUFFERED, Durability.SYNC)) {
      campaign.kill(mode, mode == Durability.BUFFERED ? Aim.LARGE_TRANSACTION : Aim.UPDATES);
      campaign.check(false);
    }
    assertThat(series.count("updates")).isPositive();
  }

  @Test
  void withoutTransactionsAKillMakesThemDisagree() throws IOException {
    for (int kill = 1; !SessionSoak.controlDisagrees(List.of(), random); kill++) {
      assertThat(kill).as("kills after which the maps agreed").isLessThan(MOST_CONTROL_KILLS);
    }
  }

  @Test
  void theCheckNoticesWhatIsLostChangedOrInvented() {
    Store store = pools.create(TempPools.FAST);
    SessionWorkload.prepare(store);
    SessionWorkload workload = new SessionWorkload(pools.newPath());
    SessionStore sessions = new SessionStore(store, SessionWorkload.LIFETIME);
    SessionMaps maps = new SessionMaps(store);
    for (int i = 0; i < 100; i++) {
      workload.operate(sessions, maps, 0, random);
      // Unless it is killed, the control keeps the maps in step too.
      workload.logInKeyByKey(maps, 2, random);
    }
    workload.check(store);
    Map.Entry<UUID, Session> entry =
        maps.sessions.entrySet().stream()
            .max(Comparator.comparingLong(each -> each.getKey().getLeastSignificantBits()))
            .orElseThrow();
    UUID token = entry.getKey();

    sessions.logOut(token);
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining(token + " expires at 0");
    sessions.logIn(token, entry.getValue().user(), Instant.EPOCH);
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining(token + " expires at");
    maps.putKeyByKey(token, entry.getValue());
    workload.check(store);

    // The large transaction is noted as begun, and then fails on a store that is closed.
    Store closed = pools.create(TempPools.FAST);
    SessionStore failing = new SessionStore(closed, SessionWorkload.LIFETIME);
    closed.close();
    assertThatThrownBy(() -> workload.logOutCrowd(failing)).hasMessageContaining("closed");
    workload.check(store);
    sessions.logOut(sessions.tokensOf("crowd").getFirst());
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("logged out in part");

    sessions.touch(sessions.tokensOf("hot").getFirst(), Instant.EPOCH);
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("the hot session counts");

    sessions.logIn(new UUID(1, 1), "stranger", Instant.EPOCH);
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("nobody made");
    maps.sessions.remove(new UUID(1, 1));
    assertThatThrownBy(() -> workload.check(store)).hasMessageContaining("no sessions for");
  }
}
