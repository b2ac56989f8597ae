package io.twofold.datasets.share;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Mac;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The owners' key for pseudonyms. It prints nothing. */
public final class PseudonymKey implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MIN_BYTES = 16;

  private final byte[] key;
  private transient @Nullable Mac mac;

  public PseudonymKey(byte[] key) {
    if (key.length < MIN_BYTES) {
      throw new Refusal(
          "The pseudonym key has fewer than " + MIN_BYTES + " bytes, so a party could guess it.",
          "Make one with: openssl rand -hex " + Seed.BYTES + " > pseudonym.key");
    }
    this.key = key.clone();
  }

  /** Line ends after the key do not count, since editors and mail add and change them. */
  public static PseudonymKey read(Storage storage, String file) {
    Path path = storage.qualify(file);
    if (!storage.exists(path)) {
      throw new Refusal("There is no pseudonym key at " + file + ".", "Check --pseudonym-key.");
    }
    byte[] bytes = storage.read(path, 1 << 16);
    int length = bytes.length;
    while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r')) {
      length--;
    }
    return new PseudonymKey(Arrays.copyOf(bytes, length));
  }

  /** The HMAC-SHA-256 of the text, in hexadecimal. Each task has its own copy of the key. */
  synchronized String pseudonymOf(String canonicalText) {
    if (mac == null) {
      mac = HmacUtils.getInitializedMac(HmacAlgorithms.HMAC_SHA_256, key);
    }
    return HexFormat.of().formatHex(mac.doFinal(canonicalText.getBytes(StandardCharsets.UTF_8)));
  }

  @Override
  public String toString() {
    return "PseudonymKey[secret]";
  }
}
