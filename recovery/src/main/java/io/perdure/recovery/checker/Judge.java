package io.perdure.recovery.checker;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Holds one era's history, and objects to what does not fit it. */
final class Judge {
  private final Checks checks;
  private final Machine machine;
  private final Cache cache;
  private History history;
  private boolean created;

  /** The closing call, once it has returned. */
  private @Nullable Verb closedBy;

  /** The crash that the last objection was to, if it was to one. */
  private @Nullable Crash culprit;

  Judge(Checks checks, World world, Machine machine, Cache cache) {
    this.checks = checks;
    this.machine = machine;
    this.cache = cache;
    this.history = new History(world.possible());
    this.created = world.created();
  }

  History history() {
    return history;
  }

  boolean isCreated() {
    return created;
  }

  boolean isClosed() {
    return closedBy != null;
  }

  @Nullable Crash culprit() {
    return culprit;
  }

  void created() {
    created = true;
  }

  /** Fixes the contents: no call from before a crash may take effect after this. */
  long opened(Session session) {
    long contents = machine.observe(session::contents);
    checkContents("recovery finds", contents);
    history = new History(contents);
    return contents;
  }

  void returned(int thread, Call call, int result) {
    if (!history.end(thread, result)) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "no order of the calls lets %s answer '%s'".formatted(call, call.describe(result)));
    }
    closedBy = call.verb().closes() ? call.verb() : closedBy;
  }

  /** Checks the pool once every call has returned. */
  void ended(Session session) {
    if (!isClosed()) {
      checkContents("in the end it holds", machine.observe(session::contents));
      machine.observe(
          () -> {
            session.audit();
            return true;
          });
    }
  }

  /** Checks up to this many of the images that a crash could leave now. */
  void checkCrashes(@Nullable Session session, int most) {
    check(session, checks.images.outcomes(cache, machine, most));
  }

  void checkCrash(@Nullable Session session, Crash crash) {
    check(
        session, List.of(new Images.Witness(checks.images.outcome(cache, machine, crash), crash)));
  }

  private void check(@Nullable Session session, List<Images.Witness> witnesses) {
    OptionalLong seen = checks.sle && session != null ? look(session) : OptionalLong.empty();
    for (Images.Witness witness : witnesses) {
      culprit = witness.crash();
      check(witness.outcome(), seen);
    }
    culprit = null;
  }

  private void check(Outcome outcome, OptionalLong seen) {
    Violation violation = outcome.violation();
    if (violation != null) {
      throw violation;
    }
    if (outcome.remains() == Subject.Remains.NO_POOL && created) {
      throw new Violation(Oracle.RECOVERY, "the pool is gone, though its creation had returned");
    }
    if (closedBy == Verb.CLOSE
        ? !outcome.clean()
        : isClosed() && outcome.remains() != Subject.Remains.POOL) {
      throw new Violation(Oracle.RECOVERY, "the pool was closed, but does not open as such");
    }
    if (outcome.remains() == Subject.Remains.POOL) {
      checkContents("recovery finds", outcome.contents());
      if (seen.isPresent() && !history.leadsTo(outcome.contents(), seen.getAsLong())) {
        throw new Violation(
            Oracle.SLE,
            "recovery finds %s, but just before the crash a search of the keys being updated saw %s"
                .formatted(
                    Contents.describe(outcome.contents()), Contents.describe(seen.getAsLong())));
      }
    }
  }

  private void checkContents(String when, long contents) {
    if (!history.allows(contents)) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "%s %s, but the calls allow only %s"
              .formatted(
                  when,
                  Contents.describe(contents),
                  Arrays.stream(history.possible())
                      .mapToObj(Contents::describe)
                      .collect(Collectors.joining(" or "))));
    }
  }

  /** What searches that ran alone now would see of the keys that are being updated. */
  private OptionalLong look(Session session) {
    long contended = history.contendedKeys();
    if (contended == 0) {
      return OptionalLong.empty();
    }
    return machine.observe(
        () -> {
          long seen = 0;
          for (int key = 0; key < Contents.KEYS; key++) {
            int value =
                Contents.value(contended, key) == 0 ? 0 : session.call(Call.of(Verb.GET, key));
            if (value == Call.REFUSED) {
              return OptionalLong.empty();
            }
            seen = Contents.with(seen, key, value);
          }
          return OptionalLong.of(seen);
        });
  }
}
