package io.perdure.maps.blocks;

import io.perdure.PerdureException;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Structure;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The maps as one run of a transaction's function sees them. It keeps the writes on the Java heap,
 * and holds no guard between two calls. Only the thread that runs the function may call it.
 */
public final class TxView {
  /** The most keys that a transaction may read or write. */
  private static final int MAX_KEYS = 1 << 21;

  /** The most bytes that those keys, and the values that it writes, may have together. */
  private static final long MAX_BYTES = 512 << 20;

  /** Unwinds a function that has read a key which has changed since. */
  private static final class Stale extends Error {
    private static final long serialVersionUID = 1;

    Stale() {
      super(
          "a key that this transaction has read has changed, so it runs again", null, false, false);
    }
  }

  final KeyTable keys = new KeyTable();

  /** How many runs and commits of the transaction have come before the present one. */
  int failures;

  private final Transactions transactions;
  private final Thread thread = Thread.currentThread();

  private long bytes;
  private int steps;
  private boolean writes;
  private boolean watching;

  /** Whether a read has thrown, so that the function's outcome means nothing. */
  private boolean unwound;

  /** Whether the function has itself changed, outside the transaction, a key that it has read. */
  private boolean undermined;

  private volatile boolean stale;

  TxView(Transactions transactions, int failures) {
    this.failures = failures;
    this.transactions = transactions;
  }

  /** A key's value, or null if it is absent. */
  public @Nullable Long get(LongMap map, long key) {
    KeyUse use = use(map, key);
    if (use.written) {
      return use.puts ? use.newLong : null;
    }
    return read(use, value -> value);
  }

  /** A new array with a key's value, or null if it is absent. */
  public byte @Nullable [] get(ByteMap map, byte[] key) {
    if (isTooLong(map, key)) {
      return null;
    }
    KeyUse use = use(map, key);
    if (use.written) {
      return use.newBytes == null ? null : use.newBytes.clone();
    }
    return read(use, use.tree.layout.records::value);
  }

  public boolean contains(ByteMap map, byte[] key) {
    if (isTooLong(map, key)) {
      return false;
    }
    KeyUse use = use(map, key);
    return use.written ? use.puts : read(use, record -> true) != null;
  }

  public void put(LongMap map, long key, long value) {
    write(use(map, key), true, value, null);
  }

  public void put(ByteMap map, byte[] key, byte[] value) {
    ByteMap.checkLengths(key, value);
    write(use(map, key), true, 0, value);
  }

  public void remove(LongMap map, long key) {
    write(use(map, key), false, 0, null);
  }

  public void remove(ByteMap map, byte[] key) {
    if (!isTooLong(map, key)) {
      write(use(map, key), false, 0, null);
    }
  }

  boolean hasWrites() {
    return writes;
  }

  long bytes() {
    return bytes;
  }

  /** How often it has used a key. Other threads may call it, and get a recent value. */
  int steps() {
    return steps;
  }

  /** Whether the calling thread is the one that runs it. */
  public boolean isOwn() {
    return thread.equals(Thread.currentThread());
  }

  boolean isStale() {
    return stale;
  }

  boolean isUnwound() {
    return unwound;
  }

  /** Makes it stale. Any thread may call it, and says whether its own update is the reason. */
  void outdate(boolean ownUpdate) {
    if (ownUpdate && isOwn()) {
      undermined = true;
    }
    stale = true;
  }

  /** Throws if running the function again could go on for ever. */
  void checkRepeatable() {
    if (undermined) {
      throw new IllegalStateException(
          "the transaction has read a key and then changed it directly in its map, or run a batch"
              + " on that map, so it cannot commit: make the change through the transaction");
    }
  }

  void watch() {
    if (!watching) {
      transactions.watchers.add(this);
      watching = true;
    }
  }

  void end() {
    if (watching) {
      transactions.watchers.remove(this);
    }
  }

  private <T> @Nullable T read(KeyUse use, LongFunction<T> reader) {
    watch();
    Guard guard = use.tree.owner.enter();
    try {
      if (!use.isRead()) {
        boolean live = use.tree.get(guard, use.order, use.key);
        use.see(live, guard.value);
      }
      boolean live = use.tree.get(guard, use.order, use.key);
      // Linearization point of a transaction that only reads, if this is its last read.
      if (use.sawOther(live, guard.value) || stale) {
        stale = true;
        unwound = true;
        throw new Stale();
      }
      return live ? reader.apply(guard.value) : null;
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  private void write(KeyUse use, boolean puts, long value, byte @Nullable [] array) {
    count((array == null ? 0 : array.length) - (use.newBytes == null ? 0 : use.newBytes.length));
    use.newBytes = array == null ? null : array.clone();
    use.newLong = value;
    use.puts = puts;
    use.written = true;
    writes = true;
  }

  private KeyUse use(LongMap map, long key) {
    return use(treeOf(map), map instanceof BlockHashMap hashed ? hashed.order(key) : key, null);
  }

  private KeyUse use(ByteMap map, byte[] key) {
    return use(treeOf(map), SipHash.order(map.entry(), key), key);
  }

  private KeyUse use(BlockTree tree, long order, byte @Nullable [] key) {
    steps++;
    KeyUse use = keys.find(tree, order, key);
    if (use == null) {
      if (keys.uses.size() == MAX_KEYS) {
        throw tooLarge("use at most " + MAX_KEYS + " keys");
      }
      count(key == null ? 0 : key.length);
      use = new KeyUse(tree, order, key == null ? null : key.clone());
      keys.add(use);
    }
    return use;
  }

  /** Such a key is always absent, and must not become the fence of a leaf. */
  private boolean isTooLong(ByteMap map, byte[] key) {
    if (key.length <= ByteMap.MAX_KEY_BYTES) {
      return false;
    }
    // It throws for a map that no key may be used in.
    treeOf(map);
    return true;
  }

  private void count(long more) {
    if (bytes + more > MAX_BYTES) {
      throw tooLarge("hold at most " + (MAX_BYTES >> 20) + " MiB of keys and values");
    }
    bytes += more;
  }

  private static IllegalArgumentException tooLarge(String limit) {
    return new IllegalArgumentException("a transaction may " + limit + ": split this one up");
  }

  private BlockTree treeOf(Structure map) {
    if (!map.pool().equals(transactions.pool)) {
      throw new IllegalArgumentException(
          "'%s' is a map of another store, %s: a transaction covers one store"
              .formatted(map.entry().name(), map.pool().medium().name()));
    }
    map.checkOpen();
    if (!(map instanceof BlockMap blocks)) {
      throw new PerdureException(
          ("'%s' is a map in the layout of release 1.0, which has no transactions: back the store"
                  + " up and use the copy, and give a new pool more than 256 KiB")
              .formatted(map.entry().name()));
    }
    return blocks.tree();
  }
}
