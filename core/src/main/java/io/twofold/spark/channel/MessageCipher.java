package io.twofold.spark.channel;

import io.twofold.protocols.material.Seed;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * AES-256-GCM, as nonce, ciphertext and tag. Nonces are random, so that even a replay that went
 * wrong could not repeat one. For one thread.
 */
final class MessageCipher {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;
  static final int OVERHEAD = NONCE_BYTES + TAG_BYTES;

  private static final SecureRandom RANDOM = new SecureRandom();

  private final SecretKeySpec key;
  private final Cipher cipher;

  MessageCipher(Seed key) {
    this.key = new SecretKeySpec(key.exposeSecretBytes(), "AES");
    try {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JDK lacks AES-GCM", e);
    }
  }

  /** Fills {@code sealed} from as many bytes of {@code plain} as it has room for. */
  void seal(byte[] context, byte[] plain, int from, byte[] sealed) {
    byte[] nonce = new byte[NONCE_BYTES];
    RANDOM.nextBytes(nonce);
    System.arraycopy(nonce, 0, sealed, 0, NONCE_BYTES);
    try {
      cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(8 * TAG_BYTES, nonce));
      cipher.updateAAD(context);
      long began = System.nanoTime();
      cipher.doFinal(plain, from, sealed.length - OVERHEAD, sealed, NONCE_BYTES);
      CipherWarmUp.observe(sealed.length, System.nanoTime() - began);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM refused to encrypt", e);
    }
  }

  /** Decrypts into {@code plain}, and tells whether the bytes are authentic and of this length. */
  boolean open(byte[] context, ByteBuffer sealed, byte[] plain, int at, int length) {
    if (sealed.remaining() != length + OVERHEAD) {
      return false;
    }
    byte[] bytes = sealed.array();
    int start = sealed.arrayOffset() + sealed.position();
    try {
      cipher.init(
          Cipher.DECRYPT_MODE, key, new GCMParameterSpec(8 * TAG_BYTES, bytes, start, NONCE_BYTES));
      cipher.updateAAD(context);
      long began = System.nanoTime();
      cipher.doFinal(bytes, start + NONCE_BYTES, length + TAG_BYTES, plain, at);
      CipherWarmUp.observe(length, System.nanoTime() - began);
      return true;
    } catch (AEADBadTagException altered) {
      return false;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM refused to decrypt", e);
    }
  }
}
