package io.perdure.recovery.checker;

import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.lists.core.Type;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.spi.AllocatorProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** One of our structures with an allocator, in a pool so small that its lines are soon reused. */
public final class PoolSubject extends Subject {
  /** Chunks of four lines, in groups of sixteen of which three hold the metadata. */
  static final Geometry GEOMETRY = new Geometry(8, 12);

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
          Verb.SCAN);

  private final Type type;
  private final Search search;
  private final AllocatorProvider allocator;
  private final Map<Setup, long[]> blanks = new ConcurrentHashMap<>();

  /** Maps ignore the search. */
  public PoolSubject(Type type, Search search, AllocatorProvider allocator) {
    Algorithm algorithm = type.algorithm();
    if (algorithm != null && !searches(type).contains(search)) {
      throw new IllegalArgumentException(
          algorithm + " has only the " + algorithm.defaultSearch() + " search, not " + search);
    }
    this.type = type;
    this.search = algorithm == null ? Search.PERSIST_LAST : search;
    this.allocator = allocator;
  }

  /** The searches that a type has. */
  public static List<Search> searches(Type type) {
    Algorithm algorithm = type.algorithm();
    if (algorithm == null) {
      return List.of(Search.PERSIST_LAST);
    }
    return algorithm.hasSearchVariants()
        ? List.of(Search.values())
        : List.of(algorithm.defaultSearch());
  }

  /** The subject that a replay id names. */
  public static PoolSubject of(String id) {
    String[] parts = id.split(":", -1);
    for (Type type : Type.values()) {
      for (Search search : searches(type)) {
        if (parts.length == 4 && id.startsWith(type.label() + ":" + search + ":")) {
          return new PoolSubject(type, search, Allocators.find(parts[2]));
        }
      }
    }
    throw new IllegalArgumentException("that is not a replay id: copy it whole from a report");
  }

  public Type type() {
    return type;
  }

  public Search search() {
    return search;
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
  String id() {
    return type.label() + ":" + search + ":" + allocator.name();
  }

  @Override
  boolean claimsPersistenceFree() {
    return search == Search.PERSISTENCE_FREE;
  }

  @Override
  List<Verb> verbs() {
    List<Verb> verbs = new ArrayList<>(LIST_VERBS);
    if (type.algorithm() == null) {
      verbs.addAll(List.of(Verb.PUT, Verb.PUT, Verb.REPLACE, Verb.REPLACE_IF, Verb.REMOVE_IF));
    }
    if (type == Type.HASH || type == Type.ORDERED) {
      verbs.add(Verb.PUT_PAIR);
    }
    if (type == Type.ORDERED) {
      verbs.addAll(List.of(Verb.FLOOR, Verb.CEILING));
    }
    return verbs;
  }

  @Override
  boolean isInPool() {
    return true;
  }

  /** Three chunks of metadata, one of catalog and three of nodes; then the index and records. */
  @Override
  long size(Setup setup) {
    int chunks = type == Type.BYTES ? 14 : type == Type.HASH ? 8 : 7;
    return (long) (setup.grows() ? 5 : chunks) * GEOMETRY.chunkBytes();
  }

  /**
   * An earlier pool, full of live nodes of a structure with the id that the new one will get. Where
   * the pool will grow lie copies of those chunks.
   */
  @Override
  long[] blank(Setup setup) {
    return blanks.computeIfAbsent(
        setup,
        _ -> {
          long[] words = new long[Machine.CAPACITY / Long.BYTES];
          Machine machine = new Machine(words, size(Setup.PLAIN), Setup.PLAIN, 0);
          create(machine);
          PoolSession.fill(this, machine);
          int used = (int) size(Setup.PLAIN) / Long.BYTES;
          int first = 4 * GEOMETRY.chunkBytes() / Long.BYTES;
          for (int word = used; word < words.length; word++) {
            words[word] = words[word - used + first];
          }
          return words;
        });
  }

  @Override
  Remains remains(Machine machine) {
    if (Header.isBlank(machine) || Arrays.equals(machine.pool().words, blank(machine.setup()))) {
      return Remains.NO_POOL;
    }
    boolean refused =
        !machine.setup().flushes() && new Image(machine, any -> {}).header().mayHaveLostPages();
    return refused ? Remains.REFUSED : Remains.POOL;
  }

  @Override
  void create(Machine machine) {
    Header.format(machine, GEOMETRY, allocator.name(), !machine.setup().grows());
  }

  @Override
  Session open(Machine machine) {
    return new PoolSession(this, machine);
  }
}
