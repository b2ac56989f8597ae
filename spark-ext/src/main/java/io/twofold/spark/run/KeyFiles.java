package io.twofold.spark.run;

import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import org.apache.hadoop.fs.Path;

/** Where a party's keys lie. Tasks read them there, so that no key travels through Spark. */
record KeyFiles(Storage storage, Path key, Path peerKey) implements Serializable {
  PartyKeys read() {
    return PartyKeys.read(storage, key, peerKey);
  }
}
