package io.perdure.runtime.format;

import io.perdure.DamagedPoolException;
import io.perdure.spi.Memory;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * Keeps the {@link CodecNames} of maps where release 1.0 does not look, so that they change no
 * pool's format. Callers change it one at a time, and any thread may {@link #get}.
 *
 * <p>Each name has one word at the end of the map's head line, which is zero if there is no name
 * and else {@link Sealed}. A name of up to nine small letters is in the word itself, as a number in
 * base 36 with bit 47 set, so the codecs of release 1.0 need no room in a full pool. For any other
 * the word has the offset of the first of a chain of <i>pieces</i>, which are catalog entries that
 * look free:
 *
 * <pre>
 *     0  zero
 *     8  checksum of the map's id, the offset of the word, and the rest
 *    16  offset of the next piece, or 0
 *    24  number of bytes in this piece
 *    32  bytes of the name, in UTF-8, to 256
 * </pre>
 *
 * <p>Pieces are taken from the last vacancies, and structures from the first. If release 1.0 still
 * makes a structure in a piece, the name counts as not recorded.
 */
public final class CodecTable {
  private static final long KEYS = Catalog.HEAD + 48;
  private static final long VALUES = Catalog.HEAD + 56;
  private static final long IN_WORD = 1L << 47;
  private static final Pattern SHORT = Pattern.compile("[a-z]{1,9}");

  private static final long CHECKSUM = 8;
  private static final long NEXT = 16;
  private static final long LENGTH = 24;
  private static final int TEXT = 32;
  private static final int TEXT_BYTES = Catalog.ENTRY_BYTES - TEXT;

  private final Catalog catalog;
  private final Memory memory;

  /** What each loaded map records. The supplier throws if that is damaged. */
  private final Map<CatalogEntry, Supplier<CodecNames>> names = new ConcurrentHashMap<>();

  /** The pieces that each word leads to, sound or not. Nothing else may be written to them. */
  private final Map<Long, List<Long>> pieces = new HashMap<>();

  CodecTable(Catalog catalog, Memory memory) {
    this.catalog = catalog;
    this.memory = memory;
  }

  /**
   * Reads the names of a map of bytes, and keeps their pieces from being reused. Damage is reported
   * by {@link #get}, so that it leaves the other structures usable.
   */
  public void load(CatalogEntry entry) {
    Supplier<String> keys = load(entry, entry.offset() + KEYS);
    Supplier<String> values = load(entry, entry.offset() + VALUES);
    names.put(entry, () -> new CodecNames(keys.get(), values.get()));
  }

  /**
   * The names of a map that is loaded.
   *
   * @throws DamagedPoolException if they are damaged
   * @throws IllegalStateException if the map has been dropped
   */
  public CodecNames get(CatalogEntry entry) {
    Supplier<CodecNames> found = names.get(entry);
    if (found == null) {
      throw new IllegalStateException("'" + entry.name() + "' has been dropped");
    }
    return found.get();
  }

  /** What a structure records now, if anything. The supplier throws if that is damaged. */
  public Supplier<CodecNames> snapshot(CatalogEntry entry) {
    return names.getOrDefault(entry, () -> CodecNames.NONE);
  }

  /** How many vacancies {@link #set} needs. */
  public int vacanciesFor(CatalogEntry entry, CodecNames wanted) {
    CodecNames old = get(entry);
    return (old.keys().equals(wanted.keys()) ? 0 : piecesFor(wanted.keys()))
        + (old.values().equals(wanted.values()) ? 0 : piecesFor(wanted.values()));
  }

  /** Durably records names. A crash leaves each of the two as it was or as it is to be. */
  public void set(CatalogEntry entry, CodecNames wanted) {
    CodecNames old = get(entry);
    if (!old.keys().equals(wanted.keys())) {
      write(entry, entry.offset() + KEYS, wanted.keys());
    }
    if (!old.values().equals(wanted.values())) {
      write(entry, entry.offset() + VALUES, wanted.values());
    }
    names.put(entry, () -> wanted);
  }

  /** Frees the pieces of a structure that has been durably removed. */
  void forget(CatalogEntry entry) {
    names.remove(entry);
    replacePieces(entry.offset() + KEYS, List.of());
    replacePieces(entry.offset() + VALUES, List.of());
  }

  boolean holds(long offset) {
    return pieces.values().stream().anyMatch(chain -> chain.contains(offset));
  }

  private Supplier<String> load(CatalogEntry entry, long word) {
    List<Long> chain = new ArrayList<>();
    try {
      String name = read(entry, word, chain);
      return () -> name;
    } catch (DamagedPoolException e) {
      return () -> {
        throw new DamagedPoolException(e.finding());
      };
    } finally {
      chain.forEach(catalog::reserve);
      replacePieces(word, chain);
    }
  }

  private String read(CatalogEntry entry, long word, List<Long> chain) {
    if (memory.load(word) == 0) {
      return "";
    }
    long first = memory.load(word) & Sealed.MAX;
    if (!Sealed.holds(memory, word, first)) {
      throw damaged(entry, word);
    }
    if (first >= IN_WORD) {
      return Long.toString(first - IN_WORD, Character.MAX_RADIX);
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    byte[] bytes = new byte[TEXT_BYTES];
    for (long piece = first; piece != 0; piece = memory.load(piece + NEXT)) {
      if (!catalog.isPlace(piece) || chain.contains(piece)) {
        throw damaged(entry, word);
      }
      chain.add(piece);
      if (catalog.hasHeldStructure(piece)) {
        return "";
      }
      long length = memory.load(piece + LENGTH);
      if (memory.load(piece + CHECKSUM) != checksum(entry, word, piece)
          || Long.compareUnsigned(length, TEXT_BYTES) > 0) {
        throw damaged(entry, piece);
      }
      memory.read(piece + TEXT, bytes, 0, TEXT_BYTES);
      text.write(bytes, 0, (int) length);
    }
    return text.toString(StandardCharsets.UTF_8);
  }

  private void write(CatalogEntry entry, long word, String name) {
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    List<Long> chain =
        LongStream.range(0, piecesFor(name)).mapToObj(_ -> catalog.takeLast()).toList();
    for (int i = 0; i < chain.size(); i++) {
      long piece = chain.get(i);
      int length = Math.min(TEXT_BYTES, bytes.length - i * TEXT_BYTES);
      memory.clear(piece, Catalog.ENTRY_BYTES);
      memory.write(piece + TEXT, bytes, i * TEXT_BYTES, length);
      memory.store(piece + NEXT, i + 1 < chain.size() ? chain.get(i + 1) : 0);
      memory.store(piece + LENGTH, length);
      memory.store(piece + CHECKSUM, checksum(entry, word, piece));
      // Else a crash could keep the word and lose what it leads to.
      catalog.persistLines(piece, piece + Catalog.ENTRY_BYTES);
    }
    long value =
        chain.isEmpty() ? IN_WORD + Long.parseLong(name, Character.MAX_RADIX) : chain.getFirst();
    Sealed.store(memory, word, value);
    // Else a crash could keep entries without the name of their codec, or a word that leads to
    // pieces that have been reused.
    catalog.persistLines(entry.head(), entry.head() + Memory.LINE);
    replacePieces(word, chain);
  }

  private void replacePieces(long word, List<Long> chain) {
    List<Long> old = chain.isEmpty() ? pieces.remove(word) : pieces.put(word, chain);
    if (old != null) {
      old.forEach(catalog::vacate);
    }
  }

  private long checksum(CatalogEntry entry, long word, long piece) {
    long seed = Sealed.fold(entry.id(), word);
    return Sealed.checksum(seed, memory, piece + NEXT, piece + Catalog.ENTRY_BYTES);
  }

  private static int piecesFor(String name) {
    return SHORT.matcher(name).matches()
        ? 0
        : Math.ceilDiv(name.getBytes(StandardCharsets.UTF_8).length, TEXT_BYTES);
  }

  private static DamagedPoolException damaged(CatalogEntry entry, long at) {
    return entry.damaged("the name of a codec fails its checksum", at);
  }
}
