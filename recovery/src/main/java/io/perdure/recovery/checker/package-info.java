/**
 * The crash checker. It runs the shipped code on a simulated machine:
 *
 * <ul>
 *   <li>{@code Machine} and {@code SimulatedMemory} report every step to a {@code Monitor}, and
 *       {@code Cache} knows what a crash could leave of each line.
 *   <li>An {@code Execution} is one life of the process, an {@code Era}. Its {@code Strategy} picks
 *       the thread for each step and the moment of the crash.
 *   <li>{@code History} knows which contents are legal, and {@code Images} recovers crash images.
 *   <li>An {@code Explorer} drives {@code ExhaustiveSearch} and {@code RandomSearch} over one
 *       {@code Subject}, and hands a failing {@code Case} to the {@code Shrinker}.
 *   <li>A case is drawn in parts: its pool by {@code Setup}, its calls by {@code Programs}, and its
 *       schedule by {@code RandomStrategy} and {@code LongPauses}.
 * </ul>
 */
package io.perdure.recovery.checker;
