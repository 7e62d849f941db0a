package io.perdure.kafka.broker;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The measurements of one figure. */
final class Sample {
  private final List<Double> values = new ArrayList<>();

  void add(double value) {
    values.add(value);
    Collections.sort(values);
  }

  double median() {
    return (values.get((values.size() - 1) / 2) + values.get(values.size() / 2)) / 2;
  }

  /** Returns the median and the range, each in a format such as {@code %.1f}. */
  String summary(String format) {
    String all = format + " (" + format + " to " + format + ")";
    return String.format(Locale.ROOT, all, median(), values.getFirst(), values.getLast());
  }
}
