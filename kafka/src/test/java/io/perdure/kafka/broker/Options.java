package io.perdure.kafka.broker;

import java.util.Map;
import java.util.TreeMap;

/** The options of a benchmark, each a name and a positive whole number. */
final class Options {
  private Options() {}

  /** Returns the defaults with what the arguments change, or prints the usage and exits. */
  static Map<String, Integer> parse(String[] arguments, Map<String, Integer> defaults) {
    Map<String, Integer> options = new TreeMap<>(defaults);
    for (int at = 0; at < arguments.length; at += 2) {
      if (!defaults.containsKey(arguments[at])
          || at + 1 == arguments.length
          || !arguments[at + 1].matches("[1-9][0-9]{0,8}")) {
        System.err.println("the options take positive whole numbers, and these are the defaults:");
        new TreeMap<>(defaults).forEach((name, n) -> System.err.println("  " + name + " " + n));
        System.exit(2);
      }
      options.put(arguments[at], Integer.valueOf(arguments[at + 1]));
    }
    return options;
  }
}
