package io.perdure.recovery.checker;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** What all the executions of one subject share. */
final class Checks {
  final Subject subject;
  final Images images;

  /** Is asked about each flush, drain and sync, on its thread; true drops it. */
  final Predicate<Access> drops;

  /** Whether the SLE oracle is on. */
  boolean sle;

  /** How many eras have been run. */
  long schedules;

  private final Map<Setup, World> firstWorlds = new HashMap<>();

  Checks(Subject subject, boolean sle, Predicate<Access> drops) {
    this.subject = subject;
    this.images = new Images(subject);
    this.sle = sle;
    this.drops = drops;
  }

  World firstWorld(Setup setup) {
    return firstWorlds.computeIfAbsent(setup, _ -> World.first(subject, setup));
  }
}
