package io.perdure.recovery.checker;

import java.util.List;
import java.util.Map;

/**
 * One life of the process: it opens the pool, runs a program, and crashes.
 *
 * @param program each thread's calls
 * @param switches for a {@link Position}, the thread that runs there instead
 * @param crash how it ends
 */
record Era(List<List<Call>> program, Map<Integer, Integer> switches, Crash crash) {}
