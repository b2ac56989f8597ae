package io.twofold.spark.storage;

import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * Keeps the writers of a folder on a FUSE mount to one mount of one machine. Such a mount may cache
 * listings for minutes, so {@link Ballots} cast through two of them need not see each other.
 */
final class FuseMounts {
  private FuseMounts() {}

  /** Does nothing for a folder that is not on a FUSE mount. */
  static void requireOneMount(Storage storage, Path folder, java.nio.file.Path local)
      throws IOException {
    String type = Files.getFileStore(local).type();
    // A fuseblk mount is of a local disk, which no other machine has.
    if (type.contains("fuse") && !type.equals("fuseblk")) {
      requireOnly(
          storage, folder, InetAddress.getLocalHost().getHostName() + ":" + local.toRealPath());
    }
  }

  /** Records the mount as the folder's writer, unless another one is recorded. */
  static void requireOnly(Storage storage, Path folder, String mount) {
    Path mounts = new Path(folder, ".mounts");
    String own = JsonFormat.digest(mount);
    if (!storage.exists(new Path(mounts, own))) {
      storage.write(new Path(mounts, own), out -> {});
    }
    List<String> all = storage.list(mounts);
    if (all.stream().anyMatch(name -> !name.equals(own) && !name.startsWith("."))) {
      storage.delete(new Path(mounts, own));
      throw new Refusal(
          Storage.show(folder)
              + " is on a FUSE mount without hard links, and another machine or mount writes to"
              + " it. Two such mounts may not see each other's files, and spend a triple twice.",
          "Run the driver where it ran before, or name the store itself, as in s3a://. If the other"
              + " mount is gone for good, mount the folder afresh and delete "
              + Storage.show(mounts)
              + ".");
    }
  }
}
