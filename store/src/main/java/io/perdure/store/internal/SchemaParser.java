package io.perdure.store.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads the name of a codec. Spaces between its words are ignored. */
final class SchemaParser {
  /** It keeps a name from a file from overflowing the stack. */
  private static final int MAX_DEPTH = 32;

  private final String text;
  private int at;

  private SchemaParser(String text) {
    this.text = text;
  }

  static Schema parse(String name) {
    SchemaParser parser = new SchemaParser(name);
    Schema schema = parser.schema(0);
    parser.skipSpaces();
    if (parser.at < name.length()) {
      throw parser.expected("the end");
    }
    return schema;
  }

  private Schema schema(int depth) {
    if (depth > MAX_DEPTH) {
      throw expected("at most " + MAX_DEPTH + " levels of records and tuples");
    }
    int start = at;
    String word = word();
    for (Scalar scalar : Scalar.values()) {
      if (scalar.label().equals(word)) {
        return new Schema.Plain(scalar);
      }
    }
    return switch (word) {
      case "custom" -> Schema.Custom.UNNAMED;
      case "named" -> {
        expect('(');
        String name = word();
        expect(')');
        yield new Schema.Custom(name);
      }
      case "enum" -> new Schema.Constants(list(this::word));
      case "tuple" -> new Compound(List.of(), list(() -> schema(depth + 1)));
      case "record" -> {
        List<String> names = new ArrayList<>();
        List<Schema> parts =
            list(
                () -> {
                  names.add(word());
                  expect(':');
                  return schema(depth + 1);
                });
        yield new Compound(List.copyOf(names), parts);
      }
      default -> {
        at = start;
        throw expected("a type such as string, long, uuid, enum(A,B) or tuple(string,int)");
      }
    };
  }

  private <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    expect('(');
    do {
      items.add(item.get());
    } while (take(','));
    expect(')');
    return List.copyOf(items);
  }

  private String word() {
    skipSpaces();
    int start = at;
    while (at < text.length()
        && "(),: ".indexOf(text.charAt(at)) < 0
        && !Character.isISOControl(text.charAt(at))) {
      at++;
    }
    if (at == start) {
      throw expected("a word");
    }
    return text.substring(start, at);
  }

  private void expect(char sign) {
    if (!take(sign)) {
      throw expected("'" + sign + "'");
    }
  }

  private boolean take(char sign) {
    skipSpaces();
    boolean found = at < text.length() && text.charAt(at) == sign;
    at += found ? 1 : 0;
    return found;
  }

  private void skipSpaces() {
    while (at < text.length() && text.charAt(at) == ' ') {
      at++;
    }
  }

  private IllegalArgumentException expected(String what) {
    return new IllegalArgumentException(
        "'%s' is not the name of a codec: expected %s at character %d"
            .formatted(text, what, at + 1));
  }
}
