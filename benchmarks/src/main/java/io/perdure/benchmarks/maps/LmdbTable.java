package io.perdure.benchmarks.maps;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Txn;

/**
 * LMDB with integer keys or {@link TextKeys}. Each thread reuses its direct buffers and one read
 * transaction. An update is a transaction of its own, which commits only if it changed something.
 */
final class LmdbTable implements LongTable {
  private static final PutFlags[] IF_ABSENT = {PutFlags.MDB_NOOVERWRITE};

  private final boolean textKeys;
  private final Env<ByteBuffer> env;
  private final Dbi<ByteBuffer> dbi;
  private final Queue<Txn<ByteBuffer>> readers = new ConcurrentLinkedQueue<>();

  LmdbTable(Path file, int keys, boolean sync, boolean writeMap) {
    this(file, keys, sync, writeMap, /* textKeys= */ false);
  }

  private LmdbTable(Path file, int keys, boolean sync, boolean writeMap, boolean textKeys) {
    this.textKeys = textKeys;
    Set<EnvFlags> flags = EnumSet.of(EnvFlags.MDB_NOSUBDIR, EnvFlags.MDB_NOTLS);
    if (!sync) {
      flags.add(EnvFlags.MDB_NOSYNC);
    }
    if (writeMap) {
      flags.add(EnvFlags.MDB_WRITEMAP);
    }
    // Beyond the entries, room for the pages that a descheduled reader keeps from reuse.
    long mapSize = (4L << 30) + 128L * keys;
    this.env = Env.create().setMapSize(mapSize).open(file.toFile(), flags.toArray(EnvFlags[]::new));
    // The unnamed database, as a named one would have each commit write both.
    this.dbi =
        textKeys
            ? env.openDbi((byte[]) null, DbiFlags.MDB_CREATE)
            : env.openDbi((byte[]) null, DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
  }

  static LmdbTable withTextKeys(Path file, int keys) {
    return new LmdbTable(file, keys, /* sync= */ false, /* writeMap= */ true, /* textKeys= */ true);
  }

  @Override
  public Client client() {
    return new Reused();
  }

  @Override
  public void fill(long[] keys) {
    Reused client = new Reused();
    try (Txn<ByteBuffer> writer = env.txnWrite()) {
      for (long key : keys) {
        dbi.put(writer, client.key(key), client.number(key));
      }
      writer.commit();
    }
  }

  @Override
  public long size() {
    return env.stat().entries;
  }

  @Override
  public void close() {
    readers.forEach(Txn::close);
    env.close();
  }

  private final class Reused implements Client {
    private final ByteBuffer number =
        ByteBuffer.allocateDirect(Long.BYTES).order(ByteOrder.nativeOrder());
    private final ByteBuffer text = ByteBuffer.allocateDirect(TextKeys.BYTES);
    private final TextKeys texts = new TextKeys();
    private final Txn<ByteBuffer> reader = env.txnRead();

    Reused() {
      reader.reset();
      readers.add(reader);
    }

    @Override
    public long get(long key) {
      reader.renew();
      ByteBuffer found = dbi.get(reader, key(key));
      long value = found == null ? ABSENT : found.order(ByteOrder.nativeOrder()).getLong(0);
      reader.reset();
      return value;
    }

    @Override
    public boolean insert(long key) {
      try (Txn<ByteBuffer> writer = env.txnWrite()) {
        return commitIf(dbi.put(writer, key(key), number(key), IF_ABSENT), writer);
      }
    }

    @Override
    public boolean remove(long key) {
      try (Txn<ByteBuffer> writer = env.txnWrite()) {
        return commitIf(dbi.delete(writer, key(key)), writer);
      }
    }

    private ByteBuffer key(long key) {
      return textKeys ? text.put(0, texts.of(key)) : number(key);
    }

    private ByteBuffer number(long value) {
      return number.putLong(0, value);
    }

    private static boolean commitIf(boolean changed, Txn<ByteBuffer> writer) {
      if (changed) {
        writer.commit();
      }
      return changed;
    }
  }
}
