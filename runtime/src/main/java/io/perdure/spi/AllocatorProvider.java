package io.perdure.spi;

/**
 * Makes an allocator for each opening of a pool, and a new one each time that a compaction shortens
 * it. Providers are found with {@link java.util.ServiceLoader}.
 */
public interface AllocatorProvider {
  /** {@return the name that pools record: 1 to 32 of a-z, 0-9 and '-'} */
  String name();

  /** Makes an allocator. It must not write to the pool before {@link Allocator#start}. */
  Allocator open(Region region);
}
