package io.twofold.spark.channel;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Seed;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Cuts one stage's messages into sealed records, and puts the peer's together. For one thread. */
final class StageCipher {
  private static final byte VERSION = 1;
  private static final int KEPT_BUFFERS = 16;

  private final byte[] tag;
  private final MessageCipher sending;
  private final MessageCipher receiving;
  private final Map<Integer, byte[]> buffersBySize = new HashMap<>();

  /** Each statement, stage and direction has a key of its own. */
  StageCipher(Seed statementSecret, String statementId, int stage, Party party) {
    tag = tag(statementId, stage);
    sending = cipher(statementSecret, stage, party);
    receiving = cipher(statementSecret, stage, party.other());
  }

  private static MessageCipher cipher(Seed statementSecret, int stage, Party sender) {
    return new MessageCipher(statementSecret.derive("messages/" + stage + "/" + sender.id()));
  }

  /** What the keys of a stage's records start with. */
  static byte[] tag(String statementId, int stage) {
    byte[] id = HexFormat.of().parseHex(statementId);
    return ByteBuffer.allocate(id.length + 5).put(VERSION).put(id).putInt(stage).array();
  }

  /** Hands each record's key and value to a sink, which must copy the value before it returns. */
  void cut(int block, long batch, int round, byte[] message, BiConsumer<byte[], byte[]> sink) {
    for (int chunk = 0; chunk < chunks(message.length); chunk++) {
      int from = chunk * ChunkAddress.CHUNK_BYTES;
      byte[] key = new ChunkAddress(block, batch, round, chunk).toKey(tag);
      byte[] value = buffer(Math.min(ChunkAddress.CHUNK_BYTES, message.length - from));
      sending.seal(context(key, message.length), message, from, value);
      sink.accept(key, value);
    }
  }

  /** Empty if a record is not what the peer sealed for its address and this length. */
  Optional<byte[]> join(
      int block, long batch, int round, int length, Function<ChunkAddress, ByteBuffer> source) {
    byte[] message = new byte[length];
    for (int chunk = 0; chunk < chunks(length); chunk++) {
      int at = chunk * ChunkAddress.CHUNK_BYTES;
      ChunkAddress address = new ChunkAddress(block, batch, round, chunk);
      byte[] context = context(address.toKey(tag), length);
      int size = Math.min(ChunkAddress.CHUNK_BYTES, length - at);
      if (!receiving.open(context, source.apply(address), message, at, size)) {
        return Optional.empty();
      }
    }
    return Optional.of(message);
  }

  private static int chunks(int length) {
    return length == 0 ? 1 : (length - 1) / ChunkAddress.CHUNK_BYTES + 1;
  }

  private static byte[] context(byte[] key, int length) {
    return ByteBuffer.allocate(key.length + 4).put(key).putInt(length).array();
  }

  /** Every full batch of a stage sends the same few sizes. */
  private byte[] buffer(int size) {
    if (buffersBySize.size() > KEPT_BUFFERS) {
      buffersBySize.clear();
    }
    return buffersBySize.computeIfAbsent(size, unused -> new byte[size + MessageCipher.OVERHEAD]);
  }
}
