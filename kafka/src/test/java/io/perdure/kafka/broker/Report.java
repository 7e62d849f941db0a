package io.perdure.kafka.broker;

import java.util.List;

/** The lines in which an {@link Application} tells its parent about a task, each with a number. */
enum Report {
  /** The time, at the task's first record and then ten times a second while records come. */
  WORKING,
  /** The changelog offset that the count's store says it has committed. */
  COMMITTED,
  /** The changelog offset at which restoring of that store begins. */
  RESTORING,
  /** How many changelog records that store was given before it was ready. */
  RESTORED;

  /** The time is the parent's {@link System#nanoTime}. */
  record Entry(long time, int partition, long number) {}

  void print(int partition, long number) {
    System.out.println(this + " " + partition + " " + number);
  }

  List<Entry> of(Child process) {
    return process.lines(this + " ").stream().map(Report::parse).toList();
  }

  private static Entry parse(Child.Line line) {
    String[] words = line.text().split(" ", -1);
    return new Entry(line.time(), Integer.parseInt(words[0]), Long.parseLong(words[1]));
  }
}
