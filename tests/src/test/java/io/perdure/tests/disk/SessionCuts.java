package io.perdure.tests.disk;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.tests.kill.SessionCampaign;
import io.perdure.tests.kill.SessionCampaign.Aim;
import io.perdure.tests.kill.SessionCampaign.Series;
import java.nio.file.Path;
import java.util.List;
import java.util.random.RandomGenerator;

/** Cuts the power under the example's session store. A new writer recovers what each cut left. */
final class SessionCuts {
  /** Among so many cuts in {@code buffered} mode, some are sure to take updates. */
  private static final int ENOUGH_FOR_A_LOSS = 16;

  private SessionCuts() {}

  static void run(Disk disk, Durability mode, int cuts, RandomGenerator random) throws Throwable {
    Path pool = disk.path("pool");
    Series series = new Series(List.of(), true);
    SessionCampaign campaign = new SessionCampaign(series, pool, disk.elsewhere("ledger"), random);
    for (int cut = 0; cut < cuts; cut++) {
      campaign.kill(mode, Aim.any(random));
      disk.writeBack(pool, random);
      disk.cutPower(() -> {});
      campaign.check(mode == Durability.BUFFERED);
    }
    System.out.println("       " + series);
    if (mode == Durability.BUFFERED && cuts >= ENOUGH_FOR_A_LOSS) {
      assertThat(series.count(Series.CRASHES_WITH_LOSS)).as("cuts that took updates").isPositive();
    }
  }
}
