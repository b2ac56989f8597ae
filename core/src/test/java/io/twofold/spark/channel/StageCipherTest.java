package io.twofold.spark.channel;

import static io.twofold.spark.channel.ChunkAddress.CHUNK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StageCipherTest {
  private static final String ID = "0123456789abcdef0123456789abcdef";
  private static final byte[] TAG = StageCipher.tag(ID, 0);

  private final Seed secret = Seed.random();
  private final StageCipher sender = new StageCipher(secret, ID, 0, Party.ONE);
  private final StageCipher receiver = new StageCipher(secret, ID, 0, Party.TWO);
  private final List<byte[]> keys = new ArrayList<>();
  private final List<byte[]> values = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(ints = {0, 1, CHUNK_BYTES - 1, CHUNK_BYTES, CHUNK_BYTES + 1, 3 * CHUNK_BYTES})
  void aMessageSurvivesItsCutting(int length) {
    byte[] message = send(length);
    assertThat(values).allMatch(value -> value.length < (1 << 20) - 4096);
    assertThat(join(receiver, 1, 2, 3, length)).contains(message);
  }

  @Test
  void aRecordOpensInItsOwnPlaceAlone() {
    send(2 * CHUNK_BYTES);
    int length = 2 * CHUNK_BYTES;
    assertThat(
            List.of(
                join(receiver, 0, 2, 3, length),
                join(receiver, 1, 0, 3, length),
                join(receiver, 1, 2, 0, length),
                join(receiver, 1, 2, 3, CHUNK_BYTES),
                receiver.join(1, 2, 3, length, at -> ByteBuffer.wrap(values.get(1 - at.chunk()))),
                join(sender, 1, 2, 3, length),
                join(new StageCipher(secret, ID, 1, Party.TWO), 1, 2, 3, length),
                join(new StageCipher(secret, "f".repeat(32), 0, Party.TWO), 1, 2, 3, length),
                join(new StageCipher(Seed.random(), ID, 0, Party.TWO), 1, 2, 3, length)))
        .allMatch(Optional::isEmpty);
  }

  @Test
  void noDamagedRecordIsTaken() {
    send(300);
    Mangler mangler = new Mangler(1);
    for (int trial = 0; trial < 5000; trial++) {
      byte[] value = mangler.mangle(values.get(0));
      assertThat(receiver.join(1, 2, 3, 300, at -> ByteBuffer.wrap(value))).isEmpty();
      assertThat(ChunkAddress.parse(TAG, mangler.mangle(keys.get(0))))
          .isNotEqualTo(Optional.of(new ChunkAddress(1, 2, 3, 0)));
    }
  }

  @Test
  void anInboxHoldsABoundedAmount() {
    Inbox inbox = new Inbox(List.of(1), Set.of(), Duration.ofSeconds(1), 10_000);
    ByteBuffer value = ByteBuffer.allocate(4000);
    for (int i = 0; i < 100; i++) {
      inbox.put(new ChunkAddress(1, 0, 0, 0), value);
      inbox.put(new ChunkAddress(2, 0, i, 0), value);
    }
    inbox.put(new ChunkAddress(1, 0, 1, 0), value);
    assertThatThrownBy(() -> inbox.put(new ChunkAddress(1, 0, 2, 0), value))
        .isInstanceOf(Failure.class);
  }

  private byte[] send(int length) {
    byte[] message = new byte[length];
    new SplittableRandom(length).nextBytes(message);
    sender.cut(
        1,
        2,
        3,
        message,
        (key, value) -> {
          keys.add(key);
          values.add(value.clone());
        });
    return message;
  }

  private Optional<byte[]> join(StageCipher cipher, int block, long batch, int round, int length) {
    return cipher.join(block, batch, round, length, at -> ByteBuffer.wrap(values.get(at.chunk())));
  }
}
