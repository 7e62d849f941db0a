package io.perdure.checker.search;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.checker.machine.Access;
import io.perdure.checker.model.Scale;
import io.perdure.checker.model.Setup;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.Sites;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.StructureType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** Finds a subject's flush, drain and sync sites by running it. */
public final class SiteSurvey implements Campaign.Task {
  /** The rarest site, a repair that moves a link, turns up in about one case in fifty. */
  private static final int CASES = 400;

  /** A tree has many flushes to name, and moves a record in about one case in ten. */
  private static final int CASES_WITH_BLOCKS = 100;

  /** These follow with a log, all of whose sites turn up in most cases. */
  private static final int LOGGED_CASES = 6;

  private record Site(Access access, String name, boolean inRuntime, List<Durability> modes) {}

  private final PoolSubject subject;
  private final long seed;
  private final RandomSearch search;
  private final RandomSearch loggedSearch;
  private final Set<Site> sites = new HashSet<>();
  private final int unloggedCases;
  private int cases;

  public SiteSurvey(PoolSubject subject, long seed) {
    this.subject = subject;
    this.seed = seed;
    this.unloggedCases = subject.type().usesBlocks() ? CASES_WITH_BLOCKS : CASES;
    SplittableRandom random = new SplittableRandom(seed + subject.id().hashCode());
    // A neighbour's sites would be taken for the subject's.
    CheckContext context = new CheckContext(subject, false, this::note);
    this.search = new RandomSearch(context, random, Scale.MINIMAL, Setup.UNLOGGED);
    this.loggedSearch = new RandomSearch(context, random, Scale.MINIMAL, Setup.LOGGED);
  }

  /**
   * A mutant for each site of each algorithm or map. The runtime's sites serve them all, and get
   * one mutant each, as do those that programs with transactions reach. A site is hunted with a log
   * only if nothing else reaches it.
   */
  public static List<Mutant> mutants(List<SiteSurvey> surveys) {
    Map<String, Mutant> mutants = new TreeMap<>();
    for (List<Durability> modes : List.of(Setup.UNLOGGED, Setup.LOGGED)) {
      for (SiteSurvey survey : surveys) {
        survey.sites.stream()
            .filter(site -> site.modes.equals(modes))
            .forEach(site -> survey.addTo(mutants, site));
      }
    }
    return List.copyOf(mutants.values());
  }

  /** If the subject failed with nothing dropped, every mutant of it would seem caught. */
  @Override
  public void advance() {
    Failure failure = (cases < unloggedCases ? search : loggedSearch).advance();
    if (failure != null) {
      throw new PerdureException(
          "%s violates %s with nothing dropped: run without --mutants to see how"
              .formatted(subject.id(), failure.violation().oracle));
    }
    cases++;
  }

  @Override
  public boolean isDone() {
    return cases >= unloggedCases + LOGGED_CASES;
  }

  private void addTo(Map<String, Mutant> mutants, Site site) {
    StructureType<?> type = subject.type();
    String owner = site.inRuntime ? "runtime" : subject.transacts() ? "transactions" : type.label();
    int rank = site.inRuntime ? 99 : subject.transacts() ? 98 : type.code();
    String key = "%02d %s".formatted(rank, site.name);
    Mutant mutant =
        mutants.computeIfAbsent(
            key, _ -> new Mutant(owner, site.access, site.name, site.modes, seed));
    if (mutant.modes.equals(site.modes)) {
      mutant.reachedBy(subject);
    }
  }

  private boolean note(Access access) {
    StackWalker.StackFrame frame = Sites.frame().orElseThrow();
    boolean inRuntime = frame.getClassName().startsWith("io.perdure.runtime.");
    sites.add(
        new Site(
            access,
            Sites.name(frame),
            inRuntime,
            cases < unloggedCases ? Setup.UNLOGGED : Setup.LOGGED));
    return false;
  }
}
