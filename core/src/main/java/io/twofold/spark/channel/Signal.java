package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.JsonFormat;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/**
 * What one driver says to the other. Its format never changes, so that any two releases can tell
 * each other that they differ.
 *
 * @param from the sender's connection, a fresh random name
 * @param to the connection that is meant, or empty
 * @param sealed the body in Base64, encrypted and bound to every other field
 */
record Signal(Kind kind, Identity sender, String from, String to, String subject, String sealed) {
  private static final JsonFormat<Signal> FORMAT = new JsonFormat<>("signal", 1, Signal.class);

  enum Kind {
    /** A connection's first word, which asks whoever is there for a greeting. */
    HELLO,
    /** Shows that the sender is alive, since it names the receiver's connection. */
    GREETING,
    NOTE,
    FAREWELL
  }

  static Optional<Signal> parse(byte[] bytes) {
    try {
      return Optional.of(FORMAT.fromBytes(bytes, "in Kafka"));
    } catch (Refusal | Failure unreadable) {
      return Optional.empty();
    }
  }

  byte[] toBytes() {
    return FORMAT.toBytes(this);
  }

  Signal withBody(MessageCipher cipher, byte[] body) {
    byte[] bytes = new byte[body.length + MessageCipher.OVERHEAD];
    cipher.seal(context(), body, 0, bytes);
    return new Signal(kind, sender, from, to, subject, Base64.getEncoder().encodeToString(bytes));
  }

  /** The body, if the whole signal is authentic. */
  Optional<byte[]> body(MessageCipher cipher) {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(sealed);
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
    byte[] body = new byte[Math.max(0, bytes.length - MessageCipher.OVERHEAD)];
    return cipher.open(context(), ByteBuffer.wrap(bytes), body, 0, body.length)
        ? Optional.of(body)
        : Optional.empty();
  }

  private byte[] context() {
    return JsonFormat.digest(List.of(kind, sender, from, to, subject))
        .getBytes(StandardCharsets.US_ASCII);
  }
}
