import org.jspecify.annotations.NullMarked;

/** Examples. They are a module, so the compiler lets them use only the public API. */
@NullMarked
module io.perdure.examples {
  requires static org.jspecify;
  requires io.perdure.recovery;
  requires io.perdure.store;

  // Codec.record reads the components of a record by reflection.
  opens io.perdure.examples.sessions to
      io.perdure.store;

  provides io.perdure.spi.AllocatorProvider with
      io.perdure.examples.allocator.NextFitAllocator.Provider;
}
