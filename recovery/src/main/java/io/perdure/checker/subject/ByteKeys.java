package io.perdure.checker.subject;

/** The bytes that stand for the checker's keys in a map of bytes. */
interface ByteKeys {
  byte[] bytes(long key);

  long key(byte[] bytes);
}
