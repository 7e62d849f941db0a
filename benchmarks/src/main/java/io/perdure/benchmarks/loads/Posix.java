package io.perdure.benchmarks.loads;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The calls of the C library that the loads need and Java lacks. */
final class Posix {
  private static final MethodHandle SETENV = function("setenv", ADDRESS, ADDRESS, JAVA_INT);
  private static final MethodHandle SET_AFFINITY =
      function("sched_setaffinity", JAVA_INT, JAVA_LONG, ADDRESS);
  private static final MethodHandle RAISE = function("raise", JAVA_INT);
  private static final int SIGKILL = 9;

  private Posix() {}

  /**
   * Makes libpmem flush with bare {@code clflush}. It reads its environment as it is loaded, and
   * JMH cannot give a fork one of its own.
   */
  static void useClflush() throws IOException {
    if (Files.readString(Path.of("/proc/self/maps")).contains("/libpmem.so")) {
      throw new IllegalStateException("libpmem has already chosen its flush instruction");
    }
    try (Arena arena = Arena.ofConfined()) {
      for (String name : List.of("PMEM_NO_CLWB", "PMEM_NO_CLFLUSHOPT")) {
        call("set " + name, SETENV, arena.allocateFrom(name), arena.allocateFrom("1"), 1);
      }
    }
  }

  /** Keeps the calling thread on one processor, if the machine has that many. */
  static void pin(int processor) {
    if (processor < Runtime.getRuntime().availableProcessors()) {
      try (Arena arena = Arena.ofConfined()) {
        MemorySegment mask = arena.allocate(JAVA_LONG, processor / Long.SIZE + 1);
        mask.setAtIndex(JAVA_LONG, processor / Long.SIZE, 1L << (processor % Long.SIZE));
        call("pin a thread to processor " + processor, SET_AFFINITY, 0, mask.byteSize(), mask);
      }
    }
  }

  /** Ends this process with SIGKILL, wherever its other threads are. */
  static void killSelf() {
    call("kill this process", RAISE, SIGKILL);
  }

  private static void call(String purpose, MethodHandle function, Object... arguments) {
    int status;
    try {
      status = (int) function.invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new IllegalStateException("cannot " + purpose, e);
    }
    if (status != 0) {
      throw new IllegalStateException("cannot " + purpose);
    }
  }

  @SuppressWarnings("restricted")
  private static MethodHandle function(String name, MemoryLayout... parameters) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(
        linker.defaultLookup().find(name).orElseThrow(),
        FunctionDescriptor.of(JAVA_INT, parameters));
  }
}
