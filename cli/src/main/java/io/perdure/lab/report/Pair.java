package io.perdure.lab.report;

import io.perdure.lab.experiment.Subject;

/** Two lists that are compared by their throughput. */
record Pair(Subject top, Subject bottom) {
  @Override
  public String toString() {
    return top.label() + " ÷ " + bottom.label();
  }
}
