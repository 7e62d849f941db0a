package io.perdure.bindings;

import io.perdure.bindings.generated.libpmem_h;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** Calls into libpmem. Addresses are raw: the caller keeps them mapped and in bounds. */
public final class Pmem {
  private static final MethodHandle FLUSH =
      Handles.critical(libpmem_h.pmem_flush$address(), libpmem_h.pmem_flush$descriptor());
  private static final MethodHandle DRAIN =
      Handles.critical(libpmem_h.pmem_drain$address(), libpmem_h.pmem_drain$descriptor());

  private Pmem() {}

  /** Starts writing back the cache line that holds an address. */
  public static void flush(long address) {
    try {
      FLUSH.invokeExact(address, 1L);
    } catch (Throwable e) {
      throw Handles.unchecked(e);
    }
  }

  /** Waits for this thread's flushes. */
  public static void drain() {
    try {
      DRAIN.invokeExact();
    } catch (Throwable e) {
      throw Handles.unchecked(e);
    }
  }

  /** Flushes and drains a range of any length. It may take seconds, so it is not critical. */
  public static void persist(long address, long length) {
    libpmem_h.pmem_persist(MemorySegment.ofAddress(address), length);
  }

  /** Whether the platform flushes CPU caches on power loss (eADR). */
  public static boolean hasAutoFlush() {
    return libpmem_h.pmem_has_auto_flush() == 1;
  }
}
