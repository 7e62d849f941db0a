package io.perdure.runtime.mapped;

/**
 * How far a pool is to be able to grow while it is open. {@link AddressSpace} says what it gets.
 *
 * @param required the size that its user has asked for by name, or 0
 * @param byItself the size up to which it grows by itself, unless its size is fixed
 * @param onRequest the size up to which its user may yet ask it to grow
 */
public record Capacity(long required, long byItself, long onRequest) {
  /** Room for this size and no more. */
  public static Capacity of(long bytes) {
    return new Capacity(bytes, bytes, bytes);
  }

  /** The same for a pool whose size is fixed. */
  public Capacity fixed() {
    return new Capacity(required, 0, onRequest);
  }

  /** The size that the pool's user counts on. */
  long expected() {
    return Math.max(required, byItself);
  }
}
