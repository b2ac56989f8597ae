package io.twofold.cli.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.triples.Booking;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Reads what a party has sent, from a topic that keeps it all and with the party's keys. A record's
 * key names the masks that cover it, so all records under one key must hold the same bytes.
 */
final class Wiretap {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;

  private final Seed pairSecret;
  private final Party sender;
  private final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();

  Wiretap(Site site, Topics topics, String topic, int lanes, Party sender) {
    this.sender = sender;
    var key = Site.STORAGE.qualify(site.keyPath(sender) + ".key");
    var peerKey = Site.STORAGE.qualify(site.keyPath(sender.other()) + ".pub");
    pairSecret = PartyKeys.read(Site.STORAGE, key, peerKey).pairSecret();
    for (int lane = 0; lane < lanes; lane++) {
      records.addAll(topics.read(topic, 2 * lane + sender.id()));
    }
  }

  /** Checks a statement's records, and returns how many of them were sent more than once. */
  long assertRepeatsAreTheSame(Booking statement) throws GeneralSecurityException {
    String id = statement.reservation().id();
    Seed secret = pairSecret.derive("statement/" + id + "/" + statement.terms()).derive("messages");
    Map<String, List<ByteBuffer>> contents = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      String key = HexFormat.of().formatHex(record.key());
      if (key.startsWith(id, 2)) {
        int stage = ByteBuffer.wrap(record.key()).getInt(1 + id.length() / 2);
        byte[] plain = open(secret.derive("messages/" + stage + "/" + sender.id()), record.value());
        contents.computeIfAbsent(key, none -> new ArrayList<>()).add(ByteBuffer.wrap(plain));
      }
    }
    assertThat(contents.keySet())
        .isNotEmpty()
        .allMatch(key -> contents.get(key).stream().distinct().count() == 1);
    return contents.values().stream().filter(copies -> copies.size() > 1).count();
  }

  /** GCM without its tag is CTR from 2. Under a wrong key, copies would differ by their nonces. */
  private static byte[] open(Seed key, byte[] sealed) throws GeneralSecurityException {
    byte[] counter = ByteBuffer.allocate(16).put(sealed, 0, NONCE_BYTES).putInt(2).array();
    Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(key.exposeSecretBytes(), "AES"),
        new IvParameterSpec(counter));
    return cipher.doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES - TAG_BYTES);
  }
}
