package io.perdure.benchmarks.harness;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One load, and the contenders that run it.
 *
 * @param parameters what sets the load apart in its suite, in the order of the table's columns
 * @param trials Perdure first, then the peers
 */
public record Cell(Map<String, String> parameters, List<Trial> trials) {
  /** Makes parameters from a name, its value, the next name, and so on. */
  public static Map<String, String> parameters(Object... namesAndValues) {
    Map<String, String> parameters = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      parameters.put(namesAndValues[i].toString(), namesAndValues[i + 1].toString());
    }
    return parameters;
  }

  public Trial ours() {
    return trials.getFirst();
  }

  public List<Trial> peers() {
    return trials.subList(1, trials.size());
  }

  /** The same cell without the peers that run only {@linkplain Trial#once once}. */
  public Cell withMainPeers() {
    Stream<Trial> main = peers().stream().filter(peer -> !peer.runsOnce());
    return new Cell(parameters, Stream.concat(Stream.of(ours()), main).toList());
  }

  /** Whether it has every wanted value. */
  public boolean matches(Map<String, String> wanted) {
    return wanted.entrySet().stream()
        .allMatch(want -> want.getValue().equalsIgnoreCase(parameters.get(want.getKey())));
  }

  /** The parameters as {@code --cell} takes them. */
  public String label() {
    return parameters.entrySet().stream().map(Object::toString).collect(joining(","));
  }
}
