package io.twofold.spark.run;

import io.twofold.protocols.Failure;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import org.apache.hadoop.fs.Path;

/**
 * Where a party's keys lie. Tasks read them there, so that no key travels through Spark.
 *
 * @param publicKeys those of both parties, as the run began
 */
record KeyFiles(Storage storage, Path key, Path peerKey, String publicKeys)
    implements Serializable {
  static KeyFiles of(Storage storage, Path key, Path peerKey) {
    return new KeyFiles(storage, key, peerKey, publicKeys(PartyKeys.read(storage, key, peerKey)));
  }

  /** Under other keys, a block that is redone would send new values under its old masks. */
  PartyKeys read() {
    PartyKeys keys = PartyKeys.read(storage, key, peerKey);
    if (!publicKeys(keys).equals(publicKeys)) {
      throw new Failure(
          "The keys at %s and %s are not those with which this run began."
              .formatted(Storage.show(key), Storage.show(peerKey)),
          "Give the driver and every executor the same two files, and resume the run.");
    }
    return keys;
  }

  private static String publicKeys(PartyKeys keys) {
    return keys.publicKey() + keys.peerKey();
  }
}
