package io.twofold.spark.channel;

import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.X25519;
import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** A party's X25519 key and its peer's public key, and the secrets that follow from them. */
public final class PartyKeys {
  private static final int MAX_FILE_BYTES = 4096;
  private static final JsonFormat<KeyFile> PRIVATE =
      new JsonFormat<>("private key", 1, KeyFile.class);
  private static final JsonFormat<KeyFile> PUBLIC =
      new JsonFormat<>("public key", 1, KeyFile.class);

  private final String publicKey;
  private final String peerKey;
  private final Seed ownSecret;
  private final Seed pairSecret;

  record KeyFile(String x25519) {
    KeyFile {
      if (!x25519.matches("[0-9a-f]{64}")) {
        throw new IllegalArgumentException("A key has 64 hexadecimal digits");
      }
    }

    byte[] bytes() {
      return HexFormat.of().parseHex(x25519);
    }

    @Override
    public String toString() {
      return "KeyFile[secret]";
    }
  }

  private PartyKeys(KeyFile own, KeyFile peer) throws GeneralSecurityException {
    publicKey = publicHalf(own).x25519();
    peerKey = peer.x25519();
    String pair = publicKey.compareTo(peerKey) < 0 ? publicKey + peerKey : peerKey + publicKey;
    ownSecret = extract(own.bytes(), "twofold own secret");
    pairSecret =
        extract(X25519.computeSharedSecret(own.bytes(), peer.bytes()), "twofold pair " + pair);
  }

  /** Writes PATH.key and PATH.pub, and never over a file that is there. */
  public static void generate(Storage storage, String path) {
    Path privateFile = storage.qualify(path + ".key");
    Path publicFile = storage.qualify(path + ".pub");
    for (Path file : List.of(privateFile, publicFile)) {
      if (storage.exists(file)) {
        throw new Refusal(
            Storage.show(file) + " exists, and a key is never overwritten.",
            "Give another path, or delete the old pair first.");
      }
    }
    KeyFile key = new KeyFile(HexFormat.of().formatHex(X25519.generatePrivateKey()));
    PRIVATE.write(storage, privateFile, key);
    PUBLIC.write(storage, publicFile, publicHalf(key));
  }

  /** Reads this party's private key and the peer's public key. */
  public static PartyKeys read(Storage storage, Path key, Path peerKey) {
    KeyFile own = read(storage, key, PRIVATE);
    requirePrivate(key);
    try {
      return new PartyKeys(own, read(storage, peerKey, PUBLIC));
    } catch (GeneralSecurityException e) {
      throw new Refusal(
          Storage.show(peerKey) + " holds no usable public key.",
          "Ask the other party for the .pub file that keygen wrote.");
    }
  }

  private static KeyFile read(Storage storage, Path file, JsonFormat<KeyFile> format) {
    if (!storage.exists(file)) {
      throw new Refusal(
          "There is no " + format.name() + " at " + Storage.show(file) + ".",
          "Check the path, which the driver and every executor must be able to read.");
    }
    return format.fromBytes(storage.read(file, MAX_FILE_BYTES), Storage.show(file));
  }

  private static void requirePrivate(Path key) {
    if (!"file".equals(key.toUri().getScheme())) {
      return;
    }
    String mode;
    try {
      mode =
          PosixFilePermissions.toString(
              Files.getPosixFilePermissions(java.nio.file.Path.of(key.toUri().getPath())));
    } catch (IOException | UnsupportedOperationException noPosixModes) {
      return;
    }
    if (!mode.endsWith("------")) {
      throw new Refusal(
          "Other users have access to the private key " + Storage.show(key) + " (" + mode + ").",
          "Run chmod 600 on it, or make a new pair if they may have read it.");
    }
  }

  private static KeyFile publicHalf(KeyFile key) {
    try {
      return new KeyFile(HexFormat.of().formatHex(X25519.publicFromPrivate(key.bytes())));
    } catch (InvalidKeyException e) {
      throw new IllegalStateException("X25519 refused a key of 32 bytes", e);
    }
  }

  private static Seed extract(byte[] secret, String purpose) throws GeneralSecurityException {
    byte[] info = purpose.getBytes(StandardCharsets.UTF_8);
    return Seed.of(Hkdf.computeHkdf("HmacSha256", secret, new byte[0], info, Seed.BYTES));
  }

  public String publicKey() {
    return publicKey;
  }

  public String peerKey() {
    return peerKey;
  }

  /** Known to this party alone. */
  public Seed ownSecret() {
    return ownSecret;
  }

  /** Known to the two parties alone. */
  public Seed pairSecret() {
    return pairSecret;
  }
}
