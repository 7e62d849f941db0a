package io.perdure.examples.codec;

import io.perdure.store.Codec;
import java.nio.ByteBuffer;
import java.time.LocalDate;

/** An example codec. It stores a date as the number of its day, in bytes that sort by time. */
public final class DateCodec implements Codec<LocalDate> {
  /** A map records this name, and then refuses a codec that has another. */
  public static final Codec<LocalDate> DATES = Codec.named("example.date/1", new DateCodec());

  private DateCodec() {}

  @Override
  public byte[] encode(LocalDate date) {
    // A sorted map compares unsigned bytes from the left. So the highest byte comes first, and the
    // sign is flipped, which puts the days before 1970 ahead of the others.
    return ByteBuffer.allocate(Long.BYTES).putLong(date.toEpochDay() ^ Long.MIN_VALUE).array();
  }

  @Override
  public LocalDate decode(byte[] bytes) {
    if (bytes.length != Long.BYTES) {
      throw new IllegalArgumentException("a date has 8 bytes, and this has " + bytes.length);
    }
    return LocalDate.ofEpochDay(ByteBuffer.wrap(bytes).getLong() ^ Long.MIN_VALUE);
  }
}
