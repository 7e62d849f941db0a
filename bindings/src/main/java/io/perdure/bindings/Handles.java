package io.perdure.bindings;

import java.lang.foreign.AddressLayout;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/** Makes downcall handles from the addresses and descriptors that jextract generated. */
final class Handles {
  private Handles() {}

  /**
   * A handle that skips the thread-state transition. Only for calls that return within nanoseconds:
   * the garbage collector waits for them.
   */
  static MethodHandle critical(MemorySegment address, FunctionDescriptor descriptor) {
    return raw(address, descriptor, Linker.Option.critical(false));
  }

  /** A handle that takes and returns each pointer as a {@code long}, so a call needs no segment. */
  static MethodHandle raw(
      MemorySegment address, FunctionDescriptor descriptor, Linker.Option... options) {
    MemoryLayout[] arguments =
        descriptor.argumentLayouts().stream().map(Handles::asLong).toArray(MemoryLayout[]::new);
    FunctionDescriptor raw =
        descriptor
            .returnLayout()
            .map(result -> FunctionDescriptor.of(asLong(result), arguments))
            .orElseGet(() -> FunctionDescriptor.ofVoid(arguments));
    return Linker.nativeLinker().downcallHandle(address, raw, options);
  }

  /** What to throw for something that came out of a handle, which declares Throwable. */
  static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException runtime ? runtime : new IllegalStateException(thrown);
  }

  private static MemoryLayout asLong(MemoryLayout layout) {
    return layout instanceof AddressLayout ? ValueLayout.JAVA_LONG : layout;
  }
}
