package io.perdure.cli.crash;

import io.perdure.PerdureException;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.lists.core.ListType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Allocators;
import io.perdure.spi.AllocatorProvider;
import io.perdure.terminal.Converters;
import io.perdure.terminal.Shape;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options that say what to check. */
final class Subjects {
  private static final String TRANSACTIONS = "transactions";
  private static final List<String> STRUCTURES =
      Stream.concat(StructureTypes.all().stream().map(Subjects::kind), Stream.of(TRANSACTIONS))
          .distinct()
          .toList();

  /** The values of {@code --structure}, as the help lists them. */
  static final class Structures implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return STRUCTURES.iterator();
    }
  }

  @Option(
      names = "--structure",
      split = ",",
      paramLabel = "S",
      completionCandidates = Structures.class,
      description = "${COMPLETION-CANDIDATES}. Default: all, or list if a list is named.")
  private List<String> structures = new ArrayList<>();

  @Option(
      names = "--algorithm",
      split = ",",
      paramLabel = "A",
      description = "${COMPLETION-CANDIDATES}. Default: all.")
  private List<Algorithm> algorithms = new ArrayList<>();

  @Option(
      names = "--search",
      split = ",",
      paramLabel = "S",
      description = "PA, APA, PL or PF, for the lists that have a choice. Default: all.")
  private List<Search> searches = new ArrayList<>();

  @Option(
      names = "--allocator",
      split = ",",
      paramLabel = "A",
      description = "trace, bitmap, active or your own. Default: all.")
  private List<String> allocators = new ArrayList<>();

  /** A subject for each combination. */
  List<PoolSubject> choose(CommandLine command) {
    List<String> names = allocators.isEmpty() ? Allocators.names() : allocators;
    try {
      Set<String> kinds = kinds();
      List<AllocatorProvider> providers = names.stream().distinct().map(Allocators::find).toList();
      List<PoolSubject> subjects = new ArrayList<>();
      for (StructureType<?> type : types(kinds)) {
        for (Search search : searches(type)) {
          providers.forEach(provider -> subjects.add(new PoolSubject(type, search, provider)));
        }
      }
      if (kinds.contains(TRANSACTIONS)) {
        for (StructureType<?> type : PoolSubject.TRANSACTING) {
          providers.forEach(provider -> subjects.add(PoolSubject.withTransactions(type, provider)));
        }
      }
      return subjects;
    } catch (CommandLine.TypeConversionException | PerdureException e) {
      throw new ParameterException(command, e.getMessage());
    }
  }

  private Set<String> kinds() {
    boolean namesList = !algorithms.isEmpty() || !searches.isEmpty();
    Set<String> kinds = new HashSet<>(structures.isEmpty() && !namesList ? STRUCTURES : List.of());
    structures.forEach(structure -> kinds.add(Converters.parse(structure, STRUCTURES)));
    if (namesList) {
      kinds.add(Shape.LIST.toString());
    }
    return kinds;
  }

  private List<StructureType<?>> types(Set<String> kinds) {
    return StructureTypes.all().stream()
        .filter(type -> kinds.contains(kind(type)))
        .filter(
            type ->
                type.family() != Family.LIST
                    || algorithms.isEmpty()
                    || algorithms.contains(ListType.algorithmOf(type)))
        .toList();
  }

  /** The value of {@code --structure} that selects a type. */
  private static String kind(StructureType<?> type) {
    return type.family() == Family.LIST ? Shape.LIST.toString() : type.label();
  }

  private List<Search> searches(StructureType<?> type) {
    List<Search> all = PoolSubject.searches(type);
    return all.size() == 1 || searches.isEmpty()
        ? all
        : all.stream().filter(searches::contains).toList();
  }
}
