import org.jspecify.annotations.NullMarked;

/** Pools, the memory seam, durability modes, allocators and reclamation. */
@NullMarked
module io.perdure.runtime {
  requires static jdk.jfr;
  requires static org.jspecify;
  requires io.perdure.bindings;
  requires org.slf4j;

  exports io.perdure;
  exports io.perdure.spi;
  exports io.perdure.runtime to
      io.perdure.engine,
      io.perdure.lists,
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.runtime.events to
      io.perdure.recovery,
      io.perdure.store;
  exports io.perdure.runtime.format to
      io.perdure.engine,
      io.perdure.lists,
      io.perdure.maps,
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.runtime.log to
      io.perdure.recovery,
      io.perdure.store,
      io.perdure.cli;
  exports io.perdure.runtime.mapped to
      io.perdure.store,
      io.perdure.cli;

  uses io.perdure.spi.AllocatorProvider;

  provides io.perdure.spi.AllocatorProvider with
      io.perdure.runtime.alloc.TracingAllocator.Provider,
      io.perdure.runtime.alloc.BitmapAllocator.Provider,
      io.perdure.runtime.alloc.ActiveChunkAllocator.Provider;
}
