package io.perdure.kafka.broker;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/** Reads from {@code /proc} the TCP addresses on which a process listens. */
final class ListeningSockets {
  private static final int ADDRESS = 1;
  private static final int STATE = 3;
  private static final int INODE = 9;
  private static final String LISTENING = "0A";

  private ListeningSockets() {}

  static Set<InetSocketAddress> of(long pid) throws IOException {
    Path process = Path.of("/proc", Long.toString(pid));
    Set<String> open = openFiles(process);
    Set<InetSocketAddress> addresses = new HashSet<>();
    for (Path table : List.of(process.resolve("net/tcp"), process.resolve("net/tcp6"))) {
      for (String row : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] columns = row.trim().split(" +", -1);
        if (columns[STATE].equals(LISTENING) && open.contains("socket:[" + columns[INODE] + "]")) {
          addresses.add(parse(columns[ADDRESS]));
        }
      }
    }
    return addresses;
  }

  private static Set<String> openFiles(Path process) throws IOException {
    Set<String> files = new HashSet<>();
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
      for (Path descriptor : descriptors) {
        try {
          files.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException e) {
          // It has been closed since the listing.
        }
      }
    }
    return files;
  }

  /** The kernel prints an address as 32-bit words in the machine's byte order. */
  private static InetSocketAddress parse(String text) throws IOException {
    int colon = text.indexOf(':');
    ByteBuffer address = ByteBuffer.allocate(colon / 2).order(ByteOrder.nativeOrder());
    for (int at = 0; at < colon; at += 8) {
      address.putInt(HexFormat.fromHexDigits(text, at, at + 8));
    }
    int port = HexFormat.fromHexDigits(text, colon + 1, text.length());
    return new InetSocketAddress(InetAddress.getByAddress(address.array()), port);
  }
}
