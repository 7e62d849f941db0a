package io.perdure.tests.kill;

import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.random.RandomGenerator;

/** Updates to every list and map of one pool, and the check of what a crash has left of them. */
public final class Workload extends Model {
  static final int THREADS = 3;

  private static final int LIST_KEYS = 24;
  private static final int MAP_KEYS = 600;
  private static final int SHARED_EVERY = 8;

  final boolean hasOldMaps;
  final Chores chores;
  private final Bulk bulk;
  private final Ledger.Word values;
  private final List<Subject> subjects;
  private final List<List<Key>> keys = new ArrayList<>();
  private final Map<Subject, Tide> tides = new LinkedHashMap<>();

  /** Only a pool without the maps of release 1.0 is swept behind its operations after a crash. */
  Workload(Path ledgerFile, boolean hasOldMaps) {
    super(ledgerFile);
    this.hasOldMaps = hasOldMaps;
    this.subjects =
        Subject.all().stream()
            .filter(each -> hasOldMaps || !Subject.oldMaps().contains(each))
            .toList();
    this.chores = new Chores(subjects, ledger);
    this.bulk = new Bulk(ledger);
    this.values = ledger.nextLasting();
    subjects.forEach(subject -> keys.add(keys(subject, ledger)));
    subjects.stream()
        .filter(Subject::isMap)
        .forEach(map -> tides.put(map, new Tide(map, ledger, signals)));
  }

  /** Gives a new ledger a journal, so that it can be turned back. */
  public static History<Workload> withHistory(Path ledgerFile, boolean hasOldMaps) {
    return new History<>(ledgerFile, file -> new Workload(file, hasOldMaps));
  }

  /** Makes the structures, or opens them. */
  public List<Table> open(Store store) {
    Bulk.map(store);
    return subjects.stream().map(subject -> subject.open(store)).toList();
  }

  public long growths() {
    return chores.growths.get();
  }

  public boolean isGrowing() {
    return chores.phase() == Chores.Phase.GROWING;
  }

  public boolean isCompacting() {
    return chores.phase() == Chores.Phase.COMPACTING;
  }

  public boolean isDropping() {
    return chores.phase() == Chores.Phase.DROPPING;
  }

  /** Runs one operation. The threads visit the structures together, so that they collide. */
  void operate(List<Table> tables, int thread, RandomGenerator random) {
    long unique = values.add(1);
    int subject = (int) (unique / 64 % subjects.size());
    Key key = keys.get(subject).get(random.nextInt(keys.get(subject).size()));
    try {
      if (key.operate(tables.get(subject), thread, unique, random)) {
        updates.add(1);
      }
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError("in " + subjects.get(subject), e);
    }
  }

  /** Opens the maps, and returns for each what turns its {@link Tide} once. */
  List<Runnable> tideTurners(Store store) {
    List<Runnable> turners = new ArrayList<>();
    for (Tide tide : tides.values()) {
      Map<Long, Long> map = tide.open(store);
      turners.add(() -> tide.turn(map, values.add(1)));
    }
    return turners;
  }

  void replaceLargeValue(Store store) {
    bulk.replace(store, values.add(1));
  }

  @Override
  List<Claim> claims(Store store) {
    Set<String> names = new TreeSet<>();
    store.structures().stream().map(StructureInfo::name).forEach(names::add);
    names.remove(Chores.SCRATCH);
    if (!names.remove(Bulk.NAME)
        || !names.equals(Set.copyOf(subjects.stream().map(Subject::name).toList()))) {
      throw new AssertionError("the structures are " + names);
    }
    List<Claim> claims = new ArrayList<>(chores.claims(store));
    claims.add(bulk.claim(store));
    for (int i = 0; i < subjects.size(); i++) {
      try {
        claims.addAll(claims(subjects.get(i), subjects.get(i).open(store), keys.get(i)));
      } catch (AssertionError e) {
        throw new AssertionError("in " + subjects.get(i) + ", " + e.getMessage(), e);
      }
    }
    return claims;
  }

  /** Makes the ledger say what recovery chose for the updates that were under way. */
  void settleKeys(List<Table> tables) {
    for (int i = 0; i < subjects.size(); i++) {
      for (Key key : keys.get(i)) {
        if (key.isInDoubt()) {
          long found = tables.get(i).getOrDefault(key.key(), Key.ABSENT);
          claim(subjects.get(i), key, found).verify();
          key.settle(found);
        }
      }
    }
  }

  /** Likewise for the chores and the large value. It waits for the sweep. */
  void settleChores(Store store) {
    chores.claims(store).forEach(Claim::verify);
    chores.settle(store);
    bulk.claim(store).verify();
    bulk.settle(store);
  }

  private static Claim claim(Subject subject, Key key, long found) {
    return new Claim(
        () -> key.allows(found),
        () ->
            "in %s, key %d has %d (0 is absent), but %s"
                .formatted(subject, key.key(), found, key.expected()));
  }

  private List<Claim> claims(Subject subject, Table table, List<Key> keys) {
    List<Claim> claims = new ArrayList<>();
    Map<Long, Long> contents = table.contents();
    if (table.size() != contents.size()) {
      throw new AssertionError("the size is " + table.size() + ", not " + contents.size());
    }
    for (Key key : keys) {
      long found = table.getOrDefault(key.key(), Key.ABSENT);
      claims.add(claim(subject, key, found));
      if (found != Key.ABSENT && !contents.remove(key.key(), found)) {
        throw new AssertionError("iteration misses key " + key.key() + " with " + found);
      }
    }
    if (subject.isMap()) {
      claims.add(tides.get(subject).claim(contents));
    }
    if (!contents.isEmpty()) {
      throw new AssertionError("only iteration finds " + contents);
    }
    return claims;
  }

  /**
   * Neighbours have different owners, so their updates meet at the same links. The middle is left
   * to the tide.
   */
  private static List<Key> keys(Subject subject, Ledger ledger) {
    int count = subject.isMap() ? MAP_KEYS : LIST_KEYS;
    List<Key> keys = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int inner = i - count / 2 + (i > count / 2 ? Tide.MOST_KEYS : 0);
      long key = i == 0 ? Long.MIN_VALUE : i == count - 1 ? Long.MAX_VALUE : inner;
      keys.add(
          i % SHARED_EVERY == 1
              ? new Key.Shared(key, ledger)
              : new Key.Owned(key, i % THREADS, subject.isMap(), ledger));
    }
    return keys;
  }
}
