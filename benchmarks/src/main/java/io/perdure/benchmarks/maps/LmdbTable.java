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
 * LMDB with integer keys. Each thread reuses one direct buffer and one read transaction. An update
 * is a transaction of its own, which commits only if it changed something.
 */
final class LmdbTable implements LongTable {
  private static final PutFlags[] IF_ABSENT = {PutFlags.MDB_NOOVERWRITE};

  private final Env<ByteBuffer> env;
  private final Dbi<ByteBuffer> dbi;
  private final Queue<Txn<ByteBuffer>> readers = new ConcurrentLinkedQueue<>();

  LmdbTable(Path file, int keys, boolean sync, boolean writeMap) {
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
    this.dbi = env.openDbi((byte[]) null, DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
  }

  @Override
  public Client client() {
    return new Reused();
  }

  @Override
  public void fill(long[] keys) {
    ByteBuffer buffer = newBuffer();
    try (Txn<ByteBuffer> writer = env.txnWrite()) {
      for (long key : keys) {
        dbi.put(writer, buffer.putLong(0, key), buffer);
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

  private static ByteBuffer newBuffer() {
    return ByteBuffer.allocateDirect(Long.BYTES).order(ByteOrder.nativeOrder());
  }

  private final class Reused implements Client {
    private final ByteBuffer buffer = newBuffer();
    private final Txn<ByteBuffer> reader = env.txnRead();

    Reused() {
      reader.reset();
      readers.add(reader);
    }

    @Override
    public long get(long key) {
      reader.renew();
      ByteBuffer found = dbi.get(reader, buffer.putLong(0, key));
      long value = found == null ? ABSENT : found.order(ByteOrder.nativeOrder()).getLong(0);
      reader.reset();
      return value;
    }

    @Override
    public boolean insert(long key) {
      try (Txn<ByteBuffer> writer = env.txnWrite()) {
        return commitIf(dbi.put(writer, buffer.putLong(0, key), buffer, IF_ABSENT), writer);
      }
    }

    @Override
    public boolean remove(long key) {
      try (Txn<ByteBuffer> writer = env.txnWrite()) {
        return commitIf(dbi.delete(writer, buffer.putLong(0, key)), writer);
      }
    }

    private static boolean commitIf(boolean changed, Txn<ByteBuffer> writer) {
      if (changed) {
        writer.commit();
      }
      return changed;
    }
  }
}
