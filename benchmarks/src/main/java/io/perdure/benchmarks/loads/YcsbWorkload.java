package io.perdure.benchmarks.loads;

import java.util.Properties;

/** YCSB's core workloads. Each mixes two of its operations. */
public enum YcsbWorkload {
  A("zipfian", "read", 50, "update"),
  B("zipfian", "read", 95, "update"),
  C("zipfian", "read", 100, "update"),
  D("latest", "read", 95, "insert"),
  E("zipfian", "scan", 95, "insert"),
  F("zipfian", "read", 50, "readmodifywrite");

  private final String distribution;
  private final String first;
  private final int percent;
  private final String second;

  YcsbWorkload(String distribution, String first, int percent, String second) {
    this.distribution = distribution;
    this.first = first;
    this.percent = percent;
    this.second = second;
  }

  Properties properties() {
    Properties properties = new Properties();
    properties.setProperty("requestdistribution", distribution);
    properties.setProperty("maxscanlength", "100");
    // These two are not zero by default.
    properties.setProperty("readproportion", "0");
    properties.setProperty("updateproportion", "0");
    properties.setProperty(first + "proportion", String.valueOf(percent / 100.0));
    properties.setProperty(second + "proportion", String.valueOf((100 - percent) / 100.0));
    return properties;
  }
}
