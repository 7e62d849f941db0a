package io.perdure.maps.records;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two other implementations of SipHash-1-3, on the bytes 200, 207, 214 and so on. */
class SipHashTest {
  /** From {@code hash(bytes)} in CPython 3.11 with {@code PYTHONHASHSEED=0}: a key of zeros. */
  @ParameterizedTest
  @CsvSource({
    "1, -5997192412646001801",
    "7, 8455073714926693589",
    "8, -4423124539390873010",
    "9, -6080067782921490355",
    "64, 6294439481085520258",
    "300, 8819624483294369037"
  })
  void agreesWithCPython(int length, long hash) {
    assertEquals(hash, SipHash.hash(message(length), 0, 0));
  }

  /**
   * From {@code openssl mac -macopt hexkey:000102030405060708090a0b0c0d0e0f -macopt size:8 -macopt
   * c-rounds:1 -macopt d-rounds:3 SIPHASH}, which prints the lowest byte first.
   */
  @ParameterizedTest
  @CsvSource({
    "0, DCC40F055801ACAB",
    "1, CB5C4F39A6F17366",
    "7, 3F8087610C8CA2F2",
    "8, 7E788BD190ED2F74",
    "9, 20D1D40757D3561B",
    "15, F88571FB26C957C9",
    "16, F1CED335159A1AF1",
    "17, D340C981B00F9F19",
    "63, 8CA35A57CA390D4A",
    "255, 5E4725F4C47E8989",
    "256, 13A529D3054BC354",
    "300, 19940BA0AB58DCB8"
  })
  void agreesWithOpenSsl(int length, String bytes) {
    assertEquals(
        Long.reverseBytes(Long.parseUnsignedLong(bytes, 16)),
        SipHash.hash(message(length), 0x0706050403020100L, 0x0f0e0d0c0b0a0908L));
  }

  private static byte[] message(int length) {
    byte[] message = new byte[length];
    for (int i = 0; i < length; i++) {
      message[i] = (byte) (200 + 7 * i);
    }
    return message;
  }
}
