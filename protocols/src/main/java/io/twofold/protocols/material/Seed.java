package io.twofold.protocols.material;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A 256-bit key for pseudorandom streams. It prints nothing. */
public final class Seed implements Serializable {
  public static final int BYTES = 32;

  private static final long serialVersionUID = 1L;
  private static final SecureRandom SOURCE = new SecureRandom();

  private final byte[] key;

  private Seed(byte[] key) {
    this.key = key;
  }

  public static Seed random() {
    byte[] key = new byte[BYTES];
    SOURCE.nextBytes(key);
    return new Seed(key);
  }

  public static Seed of(byte[] key) {
    if (key.length != BYTES) {
      throw new IllegalArgumentException("A seed has " + BYTES + " bytes, not " + key.length);
    }
    return new Seed(key.clone());
  }

  /** An independent seed for each label, by HMAC-SHA-256. Expand a seed or derive from it. */
  public Seed derive(String label) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return new Seed(mac.doFinal(label.getBytes(StandardCharsets.UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JDK lacks HMAC-SHA-256", e);
    }
  }

  public byte[] exposeSecretBytes() {
    return key.clone();
  }

  @Override
  public String toString() {
    return "Seed[secret]";
  }
}
