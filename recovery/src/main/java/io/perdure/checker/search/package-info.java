/**
 * Chooses the cases that the crash checker runs, and is the place to start reading it.
 *
 * <ul>
 *   <li>An {@code Explorer} drives {@code ExhaustiveSearch}, {@code RandomSearch} and a {@code
 *       StallSearch} for each {@code Race} over one {@code Subject}, and hands a failing {@code
 *       Case} to the {@code Shrinker}.
 *   <li>A case is drawn in parts: its pool by {@code Setup}, its calls by {@code Programs}, and its
 *       schedule by {@code RandomStrategy} and {@code LongPauses}, or with a log by {@code
 *       LogStrategy}.
 *   <li>A {@code SiteSurvey} finds the flushes, drains and syncs, and a {@code Mutant} drops one.
 *   <li>A {@code Campaign} shares the cores among these searches.
 * </ul>
 *
 * <p>The checker runs the shipped code on a simulated machine. Each of its packages uses only those
 * before it in this list:
 *
 * <ol>
 *   <li>{@code model} says what a structure should do.
 *   <li>{@code machine} simulates memory and a disk that lose lines in a crash.
 *   <li>{@code subject} opens what is checked on that machine, and makes the calls.
 *   <li>{@code run} runs one case and judges it.
 *   <li>{@code report} shrinks a failing case and writes it up.
 *   <li>{@code search} chooses the cases.
 * </ol>
 */
package io.perdure.checker.search;
