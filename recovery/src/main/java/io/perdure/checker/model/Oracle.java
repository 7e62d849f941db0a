package io.perdure.checker.model;

/** What the checker demands. */
public enum Oracle {
  LINEARIZABILITY("durable linearizability"),
  SLE("SLE linearizability"),
  OPACITY("opacity"),
  PREFIX("buffered durability"),
  REPLAY("faithful replay"),
  RECOVERY("recovery"),
  LATE_EFFECT("no effect after recovery"),
  PROGRESS("progress"),
  MEMORY("memory safety"),
  PERSISTENCE_FREE("persistence-free search"),
  PSYNCS("cost of a commit"),
  EXCEPTION("no unexpected exception");

  private final String words;

  Oracle(String words) {
    this.words = words;
  }

  @Override
  public String toString() {
    return words;
  }
}
