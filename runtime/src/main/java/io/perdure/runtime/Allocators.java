package io.perdure.runtime;

import io.perdure.PerdureException;
import io.perdure.runtime.alloc.ActiveChunkAllocator;
import io.perdure.runtime.alloc.BitmapAllocator;
import io.perdure.runtime.alloc.TracingAllocator;
import io.perdure.runtime.format.Header;
import io.perdure.spi.AllocatorProvider;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Finds allocators by name. */
public final class Allocators {
  public static final String DEFAULT = "trace";

  private Allocators() {}

  /** The names of the allocators on the class path or module path, sorted. */
  public static List<String> names() {
    return providers().map(AllocatorProvider::name).distinct().sorted().toList();
  }

  public static AllocatorProvider find(String name) {
    return providers()
        .filter(provider -> provider.name().equals(name) && name.matches(Header.ALLOCATOR_NAME))
        .findFirst()
        .orElseThrow(
            () ->
                new PerdureException(
                    "there is no allocator named '%s': add its jar, or choose one of %s"
                        .formatted(name, String.join(", ", names()))));
  }

  /**
   * The thread's class loader may know a user's allocator, but need not know ours. Ours are named
   * here as well, since a shaded jar may have lost its service files.
   */
  private static Stream<AllocatorProvider> providers() {
    Stream<AllocatorProvider> services =
        Stream.concat(
                ServiceLoader.load(AllocatorProvider.class, Allocators.class.getClassLoader())
                    .stream(),
                ServiceLoader.load(AllocatorProvider.class).stream())
            .map(ServiceLoader.Provider::get);
    return Stream.concat(
        services,
        Stream.of(
            new TracingAllocator.Provider(),
            new BitmapAllocator.Provider(),
            new ActiveChunkAllocator.Provider()));
  }
}
