package io.perdure.runtime.events;

import jdk.jfr.FlightRecorder;

/** The timing of work while there is no recorder, and the test for whether there is one. */
final class Unrecorded implements Timing {
  private static final boolean HAS_MODULE = hasModule();

  /** It is asked each time, since a recording may be started in a JVM that is running. */
  static boolean isRecorderUp() {
    return HAS_MODULE && FlightRecorder.isInitialized();
  }

  @Override
  public void finish(long amount) {}

  private static boolean hasModule() {
    Module module = ModuleLayer.boot().findModule("jdk.jfr").orElse(null);
    return module != null && Unrecorded.class.getModule().canRead(module);
  }
}
