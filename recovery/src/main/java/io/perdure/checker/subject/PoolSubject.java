package io.perdure.checker.subject;

import io.perdure.Durability;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Scale;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.model.Violation;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.lists.core.ListType;
import io.perdure.recovery.StructureTypes;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.BlockHeap;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** One of our structures with an allocator, in a pool so small that its lines are soon reused. */
public final class PoolSubject extends Subject {
  /** The types that take part in transactions. */
  public static final List<StructureType<?>> TRANSACTING =
      StructureTypes.all().stream().filter(StructureType::usesBlocks).toList();

  /** What the label of a subject with transactions ends in. */
  private static final String WITH_TRANSACTIONS = "+tx";

  /** Room for a second map, and for what a few commits write. */
  private static final int TRANSACTION_LINES = 64;

  /** Chunks of four lines, in groups of sixteen of which three hold the metadata. */
  private static final Geometry SMALL_CHUNKS = new Geometry(8, 12);

  /** Chunks of sixteen lines, at which a slot caches several lines and retires them in pairs. */
  private static final Geometry LARGE_CHUNKS = new Geometry(10, 14);

  /** Every small pool can grow into a second group. */
  private static final int LEAST_CAPACITY = 5120;

  private static final CatalogEntry SEEDS =
      new CatalogEntry(0, 0, 0, "", SimulatedMedium.SEEDS.get(0), SimulatedMedium.SEEDS.get(1));

  private static final List<Verb> LIST_VERBS =
      List.of(
          Verb.INSERT,
          Verb.INSERT,
          Verb.INSERT,
          Verb.REMOVE,
          Verb.REMOVE,
          Verb.REMOVE,
          Verb.GET,
          Verb.GET,
          Verb.SCAN,
          Verb.RANGE,
          Verb.CHURN);

  private static final List<Verb> MAP_VERBS =
      with(LIST_VERBS, Verb.PUT, Verb.PUT, Verb.REPLACE, Verb.REPLACE_IF, Verb.REMOVE_IF);

  private final StructureType<?> type;
  private final Search search;
  private final AllocatorProvider allocator;
  private final boolean transacts;

  /** Maps ignore the search. */
  public PoolSubject(StructureType<?> type, Search search, AllocatorProvider allocator) {
    this(type, search, allocator, false);
  }

  private PoolSubject(
      StructureType<?> type, Search search, AllocatorProvider allocator, boolean transacts) {
    Algorithm algorithm = ListType.algorithmOf(type);
    if (algorithm != null && !searches(type).contains(search)) {
      throw new IllegalArgumentException(
          algorithm + " has only the " + algorithm.defaultSearch() + " search, not " + search);
    }
    this.type = type;
    this.search = algorithm == null ? Search.PERSIST_LAST : search;
    this.allocator = allocator;
    this.transacts = transacts;
  }

  /** One of the {@link #TRANSACTING} maps, with transactions over it and its neighbour. */
  public static PoolSubject withTransactions(StructureType<?> type, AllocatorProvider allocator) {
    return new PoolSubject(type, Search.PERSIST_LAST, allocator, true);
  }

  /** The searches that a type has. */
  public static List<Search> searches(StructureType<?> type) {
    Algorithm algorithm = ListType.algorithmOf(type);
    if (algorithm == null) {
      return List.of(Search.PERSIST_LAST);
    }
    return algorithm.hasSearchVariants()
        ? List.of(Search.values())
        : List.of(algorithm.defaultSearch());
  }

  /** Whether some search of a type gives SLE linearizability. */
  public static boolean hasSleSearch(StructureType<?> type) {
    return !searches(type).equals(List.of(Search.PERSISTENCE_FREE));
  }

  /** The subject that a replay id names. */
  public static PoolSubject of(String id) {
    String[] parts = id.split(":", -1);
    for (StructureType<?> type : StructureTypes.all()) {
      boolean transacts = type.usesBlocks() && parts[0].endsWith(WITH_TRANSACTIONS);
      for (Search search : searches(type)) {
        if (parts.length == 4 && id.startsWith(label(type, transacts) + ":" + search + ":")) {
          return new PoolSubject(type, search, Allocators.find(parts[2]), transacts);
        }
      }
    }
    throw new IllegalArgumentException("that is not a replay id: copy it whole from a report");
  }

  public StructureType<?> type() {
    return type;
  }

  /** Its name in tables and replay ids. */
  public String label() {
    return label(type, transacts);
  }

  /**
   * Draws a pool, as {@link Setup#draw} does. Transactions mostly get a second map of any kind, and
   * more room, since a full pool refuses them before they have done much.
   */
  public Setup draw(SplittableRandom random, Scale scale, List<Durability> modes) {
    Setup setup = Setup.draw(random, type, scale, modes);
    if (!transacts) {
      return setup;
    }
    return setup.beside(
        random.nextInt(4) == 0 ? null : anyTransacting(random),
        random.nextInt(5) * TRANSACTION_LINES / 2);
  }

  /** The pool for a small program. */
  public Setup drawPlain(SplittableRandom random) {
    return transacts ? Setup.PLAIN.beside(anyTransacting(random), TRANSACTION_LINES) : Setup.PLAIN;
  }

  public Search search() {
    return search;
  }

  /** The type of the structure that is being checked, or of its neighbour. */
  public StructureType<?> type(Setup setup, int structure) {
    return structure == 0 ? type : Objects.requireNonNull(setup.neighbour());
  }

  /** The search for a structure of some type: the subject's, if that type has it. */
  Search search(StructureType<?> other) {
    return searches(other).contains(search) ? search : searches(other).getFirst();
  }

  public AllocatorProvider allocator() {
    return allocator;
  }

  @Override
  public boolean claimsSle() {
    return search != Search.PERSISTENCE_FREE;
  }

  @Override
  public String toString() {
    return id();
  }

  @Override
  public String id() {
    return label() + ":" + search + ":" + allocator.name();
  }

  @Override
  public boolean transacts() {
    return transacts;
  }

  @Override
  public void verify(SimulatedMedium medium) {
    Findings findings =
        finding -> {
          throw new Violation(Oracle.RECOVERY, "the verifier finds that " + finding);
        };
    Verifier.verify(new Image(medium, findings), findings, _ -> allocator);
  }

  @Override
  public boolean claimsPersistenceFree() {
    return search == Search.PERSISTENCE_FREE;
  }

  @Override
  public List<Verb> verbs(Setup setup, int structure) {
    StructureType<?> own = type(setup, structure);
    List<Verb> verbs =
        switch (own.family()) {
          case LIST -> LIST_VERBS;
          case BYTES -> MAP_VERBS;
          case SORTED -> with(MAP_VERBS, Verb.FLOOR, Verb.CEILING, Verb.DESCEND);
          case HASH -> with(MAP_VERBS, Verb.PUT_PAIR);
          case ORDERED -> with(MAP_VERBS, Verb.PUT_PAIR, Verb.FLOOR, Verb.CEILING, Verb.DESCEND);
        };
    if (!own.usesBlocks()) {
      return verbs;
    }
    verbs = with(verbs, verbs.contains(Verb.PUT_PAIR) ? Verb.INSERT_PAIR : Verb.PUT_PAIR);
    verbs = verbs.contains(Verb.DESCEND) ? with(verbs, Verb.REMOVE_RANGE) : verbs;
    verbs = transacts ? with(verbs, Verb.TRANSACT) : verbs;
    // Each key that a clear may have removed doubles the history, and a buffered one squares that.
    return setup.keys() == Keys.FEW && setup.mode() != Durability.BUFFERED
        ? with(verbs, Verb.CLEAR)
        : verbs;
  }

  @Override
  public boolean usesBlocks(Setup setup) {
    return type.usesBlocks() || (setup.neighbour() != null && setup.neighbour().usesBlocks());
  }

  @Override
  public boolean isInPool() {
    return true;
  }

  @Override
  public List<Integer> inListOrder(Setup setup, int structure) {
    StructureType<?> sorted = type(setup, structure);
    return Keys.of(structure, setup.keys())
        .boxed()
        .sorted(
            Comparator.comparingLong(key -> CheckedStructure.order(sorted, SEEDS, Keys.key(key))))
        .toList();
  }

  @Override
  public long size(Setup setup) {
    return setup.grows() ? overhead(setup) + geometry(setup).chunkBytes() : fixedSize(setup);
  }

  @Override
  public int capacity(Setup setup) {
    return Math.max(LEAST_CAPACITY, fixedSize(setup) + 4 * geometry(setup).chunkBytes());
  }

  @Override
  public Remains remains(SimulatedMedium medium, long[] earlier) {
    long[] words = medium.pool().words;
    int count = (int) medium.capacity() / Long.BYTES;
    if (Header.isBlank(medium) || Arrays.equals(words, 0, count, earlier, 0, count)) {
      return Remains.NO_POOL;
    }
    boolean refused =
        !medium.setup().flushes() && new Image(medium, any -> {}).header().mayHaveLostPages();
    return refused ? Remains.REFUSED : Remains.POOL;
  }

  @Override
  public void create(SimulatedMedium medium) {
    Header.format(medium, geometry(medium.setup()), allocator.name(), !medium.setup().grows());
  }

  @Override
  public Session open(SimulatedMedium medium) {
    return new PoolSession(this, medium);
  }

  /** Room for a dozen keys, besides the spare lines and the reserve for blocks. */
  private int fixedSize(Setup setup) {
    int lines = type.linesFor(12) + setup.spareLines();
    int reserve = usesBlocks(setup) ? BlockHeap.RESERVE * geometry(setup).blockBytes() : 0;
    return overhead(setup) + reserve + (int) geometry(setup).roundUp((long) lines * Memory.LINE);
  }

  /** The bytes of the first group's metadata and of the catalog. */
  private static int overhead(Setup setup) {
    return (setup.largeChunks() ? 2 : 3 + setup.structures()) * geometry(setup).chunkBytes();
  }

  private static Geometry geometry(Setup setup) {
    return setup.largeChunks() ? LARGE_CHUNKS : SMALL_CHUNKS;
  }

  private static StructureType<?> anyTransacting(SplittableRandom random) {
    return TRANSACTING.get(random.nextInt(TRANSACTING.size()));
  }

  private static String label(StructureType<?> type, boolean transacts) {
    return type.label() + (transacts ? WITH_TRANSACTIONS : "");
  }

  private static List<Verb> with(List<Verb> verbs, Verb... more) {
    return Stream.concat(verbs.stream(), Stream.of(more)).toList();
  }
}
