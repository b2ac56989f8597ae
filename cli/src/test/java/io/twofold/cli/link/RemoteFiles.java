package io.twofold.cli.link;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** The local disk under another scheme, with the rename of HDFS, which never overwrites. */
public final class RemoteFiles extends RawLocalFileSystem {
  static final String SCHEME = "remote";

  /** Surrounds each rename, which is the moment at which a file appears. */
  static volatile Around around = (draft, target, rename) -> rename.run();

  interface Around {
    void rename(File draft, File target, Runnable rename);
  }

  static String locate(java.nio.file.Path file) {
    return SCHEME + "://" + file;
  }

  @Override
  public URI getUri() {
    return URI.create(SCHEME + ":///");
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public boolean rename(Path from, Path to) {
    File draft = pathToFile(from);
    File target = pathToFile(to);
    around.rename(draft, target, () -> renameUnlessTaken(draft, target));
    return !draft.exists();
  }

  private static synchronized void renameUnlessTaken(File draft, File target) {
    if (!target.exists() && !draft.renameTo(target)) {
      throw new IllegalStateException("Could not rename " + draft);
    }
  }

  @Override
  public void setPermission(Path path, FsPermission mode) throws IOException {
    Files.setPosixFilePermissions(
        pathToFile(path).toPath(), PosixFilePermissions.fromString(mode.toString()));
  }
}
