package io.perdure.tests.kill;

import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;

/** One value that is so large that each new version fills much of a small log, and many pages. */
final class Bulk {
  static final String NAME = "bulk";

  private static final int BYTES = 400_000;

  private final Ledger.Word acknowledged;
  private final Ledger.Word intended;

  Bulk(Ledger ledger) {
    this.acknowledged = ledger.next();
    this.intended = ledger.next();
  }

  /** Writes a version, whose number has never been used. */
  void replace(Store store, long version) {
    intended.set(version);
    map(store).put(NAME, value(version));
    acknowledged.set(version);
  }

  Claim claim(Store store) {
    long found = version(store);
    return new Claim(
        () -> found == acknowledged.get() || found == intended.get(),
        () ->
            "the large value is version %d, but %d was acknowledged and %d under way"
                .formatted(found, acknowledged.get(), intended.get()));
  }

  void settle(Store store) {
    long found = version(store);
    acknowledged.set(found);
    intended.set(found);
  }

  static Map<String, byte[]> map(Store store) {
    return Subject.BYTES.named(NAME).openByteMap(store, Codec.string(), Codec.bytes());
  }

  /** Returns 0 if there is no value yet, and fails if it is torn. */
  private static long version(Store store) {
    byte[] bytes = map(store).get(NAME);
    long version = bytes == null ? 0 : ByteBuffer.wrap(bytes).getLong();
    if (bytes != null && !Arrays.equals(bytes, value(version))) {
      throw new AssertionError("version " + version + " of the large value is torn");
    }
    return version;
  }

  private static byte[] value(long version) {
    byte[] bytes = new byte[BYTES];
    new SplittableRandom(version).nextBytes(bytes);
    return ByteBuffer.wrap(bytes).putLong(version).array();
  }
}
