package io.perdure.store;

import io.perdure.recovery.Salvage;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Medium;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.log.Replay;
import io.perdure.runtime.mapped.MappedMedium;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Reads a pool that may be damaged, through a mapping that cannot be written. */
final class Inspection implements Findings {
  private final Set<String> findings = new LinkedHashSet<>();

  private Inspection() {}

  static List<String> check(Path pool) {
    Inspection inspection = new Inspection();
    try (Medium medium = MappedMedium.openReadOnly(pool)) {
      Verifier.verify(new Image(Replay.view(medium, inspection), inspection), inspection);
    }
    return inspection.findings();
  }

  static List<String> salvage(Path pool, Path copy) {
    Inspection inspection = new Inspection();
    try (MappedMedium medium = MappedMedium.openReadOnly(pool)) {
      Image image = new Image(Replay.view(medium, inspection), inspection);
      Verifier.verify(image, inspection);
      Pools.createCopy(
          medium,
          image.size(),
          copy,
          Allocators.DEFAULT,
          to -> Salvage.copy(image, to, inspection));
    }
    return inspection.findings();
  }

  @Override
  public synchronized void add(String finding) {
    if (findings.size() < MOST) {
      findings.add(finding);
    }
  }

  private synchronized List<String> findings() {
    return List.copyOf(findings);
  }
}
