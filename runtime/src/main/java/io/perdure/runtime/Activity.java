package io.perdure.runtime;

/** What an operation turned out to be, for counting its psyncs. */
public enum Activity {
  /** A lookup or a step of an iteration. */
  SEARCH,
  /** An update that added a key. */
  INSERT,
  /** An update that removed a key. */
  REMOVE,
  /** Any other update: one that changed a value, or nothing. */
  OTHER_UPDATE
}
