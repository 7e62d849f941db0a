package io.perdure.runtime.format;

/**
 * The names of the codecs that a map of bytes records. The runtime does not interpret them.
 *
 * @param keys the name for its keys; empty if none is recorded
 * @param values the same for its values
 */
public record CodecNames(String keys, String values) {
  public static final CodecNames NONE = new CodecNames("", "");
}
