package io.twofold.spark.storage;

import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.util.EnumSet;
import java.util.UUID;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.VersionInfo;

/** Writes whole files through a Hadoop connector: HDFS, S3A and their like. */
record HadoopFiles(FileSystem system) {
  private static final int BUFFER_BYTES = 64 << 10;
  private static final int MAX_RENAMES = 5;

  /** The path's file system. If its connector is not installed, the refusal says how to add it. */
  static FileSystem connect(Path path, Configuration configuration) throws IOException {
    try {
      return path.getFileSystem(configuration);
    } catch (UnsupportedFileSystemException e) {
      throw noConnector(path, "Hadoop knows no such scheme");
    } catch (RuntimeException | LinkageError e) {
      Throwable root = ExceptionUtils.getRootCause(e);
      if (root instanceof ClassNotFoundException || root instanceof LinkageError) {
        throw noConnector(path, ExceptionUtils.getMessage(root));
      }
      throw e;
    }
  }

  private static Refusal noConnector(Path path, String reason) {
    String scheme = String.valueOf(path.toUri().getScheme());
    String jars =
        scheme.startsWith("s3")
            ? "Write the path as s3a://, and put hadoop-aws %s with the AWS SDK bundle that it needs"
                .formatted(VersionInfo.getVersion())
            : "Check the path, or put the connector's jars";
    return new Refusal(
        "No working connector is installed for " + path + " (" + reason + ").",
        jars + " in TWOFOLD_CLASSPATH, or in spark-submit's --jars. See docs/deployment.md.");
  }

  /** Writes over any older file. */
  void write(Path file, Storage.Content content) throws IOException {
    if (appearsOnClose(file)) {
      upload(file, content);
      return;
    }
    Path draft = draftBeside(file);
    try {
      fill(draft, content);
      // A speculated task may put its copy of the file between this delete and the next rename.
      for (int tries = 1; !rename(draft, file); tries++) {
        if (tries == MAX_RENAMES) {
          throw new IOException("the file system refused to rename it into place");
        }
        system.delete(file, false);
      }
    } finally {
      system.delete(draft, false);
    }
  }

  /**
   * For callers that all write the same bytes. Unlike {@link #write}, it never deletes the file.
   */
  void writeIfAbsent(Path file, byte[] bytes) throws IOException {
    if (appearsOnClose(file)) {
      upload(file, out -> out.write(bytes));
      return;
    }
    Path draft = draftBeside(file);
    try {
      fill(draft, out -> out.write(bytes));
      if (!rename(draft, file) && !system.exists(file)) {
        throw new IOException("the file system refused to rename it into place");
      }
    } finally {
      system.delete(draft, false);
    }
  }

  /** On S3 an upload replaces a file in one step, whereas a rename is a copy and a delete. */
  private boolean appearsOnClose(Path file) throws IOException {
    return system.hasPathCapability(file, CommonPathCapabilities.ABORTABLE_STREAM);
  }

  private void upload(Path file, Storage.Content content) throws IOException {
    try (FSDataOutputStream out = create(file)) {
      try {
        content.writeTo(CloseShieldOutputStream.wrap(out));
      } catch (IOException | RuntimeException | Error e) {
        out.abort();
        throw e;
      }
    }
  }

  private void fill(Path draft, Storage.Content content) throws IOException {
    try (FSDataOutputStream out = create(draft)) {
      content.writeTo(CloseShieldOutputStream.wrap(out));
      if (out.hasCapability(StreamCapabilities.HSYNC)) {
        out.hsync();
      }
    }
  }

  /** Where the target exists, HDFS returns false and other connectors throw. */
  private boolean rename(Path draft, Path file) throws IOException {
    try {
      return system.rename(draft, file);
    } catch (FileAlreadyExistsException taken) {
      return false;
    }
  }

  private static Path draftBeside(Path file) {
    return new Path(file.getParent(), "." + UUID.randomUUID() + ".draft");
  }

  private FSDataOutputStream create(Path file) throws IOException {
    return system.create(
        file,
        new FsPermission(FsAction.READ_WRITE, FsAction.NONE, FsAction.NONE),
        EnumSet.of(CreateFlag.CREATE, CreateFlag.OVERWRITE, CreateFlag.SYNC_BLOCK),
        BUFFER_BYTES,
        system.getDefaultReplication(file),
        system.getDefaultBlockSize(file),
        /* progress= */ null);
  }
}
