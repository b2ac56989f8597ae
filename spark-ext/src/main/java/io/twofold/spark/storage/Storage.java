package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.InputFile;

/**
 * Files on any Hadoop file system. A file appears whole or not at all, and is readable by its owner
 * alone. Local files bypass Hadoop, which starts a process for each one that it writes.
 */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BUFFER_BYTES = 64 << 10;
  private static final FileSystem LOCAL = localFileSystem();

  private final PortableConfiguration configuration;

  /** Writes a file's bytes. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public Storage(Configuration configuration) {
    this.configuration = new PortableConfiguration(configuration);
  }

  /** The path with its scheme, absolute, so that it means the same in every process. */
  public Path qualify(String path) {
    Path given = new Path(path);
    return attempt("resolve", given, () -> fileSystem(given).makeQualified(given));
  }

  public boolean exists(Path path) {
    return attempt("look for", path, () -> fileSystem(path).exists(path));
  }

  /** The names in a folder, sorted; none if it is absent. */
  public List<String> list(Path folder) {
    if (!exists(folder)) {
      return List.of();
    }
    return attempt("list", folder, () -> names(folder)).stream().sorted().toList();
  }

  private List<String> names(Path folder) throws IOException {
    String[] names = isLocal(folder) ? local(folder).toFile().list() : null;
    return names != null
        ? List.of(names)
        : Arrays.stream(fileSystem(folder).listStatus(folder))
            .map(status -> status.getPath().getName())
            .toList();
  }

  /** Deletes a file or a whole folder, if it is there. */
  public void delete(Path path) {
    attempt("delete", path, () -> fileSystem(path).delete(path, true));
  }

  /** Reads a whole file, and fails if it has more than {@code limit} bytes. */
  public byte[] read(Path file, int limit) {
    return attempt(
        "read",
        file,
        () -> {
          try (InputStream in = fileSystem(file).open(file)) {
            byte[] bytes = in.readNBytes(limit);
            if (in.read() >= 0) {
              throw new IOException("it is larger than " + limit + " bytes");
            }
            return bytes;
          }
        });
  }

  /** Opens a file at an offset. The caller closes the stream. */
  public InputStream open(Path file, long offset) throws IOException {
    FSDataInputStream in = fileSystem(file).open(file);
    try {
      in.seek(offset);
      return in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** The file or folder of just this name or, failing that, those that match it as a glob. */
  public List<FileStatus> find(Path pattern) {
    FileStatus[] found =
        attempt(
            "look for",
            pattern,
            () ->
                exists(pattern)
                    ? new FileStatus[] {fileSystem(pattern).getFileStatus(pattern)}
                    : fileSystem(pattern).globStatus(pattern));
    return found == null ? List.of() : List.of(found);
  }

  /** Writes a file over any older one, and makes its folders. */
  public void write(Path file, Content content) {
    attempt("write", file, () -> isLocal(file) ? writeLocal(file, content) : put(file, content));
  }

  /**
   * Writes a file durably unless one is there, and tells whether it did. Of several callers one
   * wins, wherever a rename cannot overwrite (local disks and HDFS, but not every object store).
   */
  public boolean create(Path file, byte[] bytes) {
    return attempt(
        "write", file, () -> isLocal(file) ? createLocal(file, bytes) : createRemote(file, bytes));
  }

  private static boolean createLocal(Path file, byte[] bytes) throws IOException {
    java.nio.file.Path folder = Files.createDirectories(local(file.getParent()));
    java.nio.file.Path draft = Files.createTempFile(folder, ".", ".draft");
    try (FileChannel entries = FileChannel.open(folder)) {
      Files.write(draft, bytes, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.createLink(local(file), draft);
      entries.force(true);
      return true;
    } catch (FileAlreadyExistsException taken) {
      return false;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private boolean createRemote(Path file, byte[] bytes) throws IOException {
    FileSystem system = fileSystem(file);
    Path draft = new Path(file.getParent(), "." + UUID.randomUUID() + ".draft");
    try {
      try (FSDataOutputStream out = createPrivate(system, draft)) {
        out.write(bytes);
        if (out.hasCapability(StreamCapabilities.HSYNC)) {
          out.hsync();
        }
      }
      boolean created = !system.exists(file) && system.rename(draft, file);
      if (!created && !system.exists(file)) {
        throw new IOException("the file system refused to rename it into place");
      }
      return created;
    } finally {
      system.delete(draft, false);
    }
  }

  InputFile parquet(Path file) throws IOException {
    return isLocal(file)
        ? new LocalParquetFile(local(file))
        : HadoopInputFile.fromPath(file, configuration.value());
  }

  private static boolean writeLocal(Path file, Content content) throws IOException {
    java.nio.file.Path folder = local(file.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    java.nio.file.Path draft = Files.createTempFile(folder, ".", ".draft");
    try {
      try (OutputStream out = Files.newOutputStream(draft)) {
        content.writeTo(out);
      }
      Files.move(draft, local(file), StandardCopyOption.ATOMIC_MOVE);
      return true;
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private boolean put(Path file, Content content) throws IOException {
    FileSystem system = fileSystem(file);
    Path draft = new Path(file.getParent(), "." + UUID.randomUUID() + ".draft");
    try {
      try (OutputStream out = createPrivate(system, draft)) {
        content.writeTo(out);
      }
      if (!system.rename(draft, file)
          && !(system.delete(file, false) && system.rename(draft, file))) {
        throw new IOException("the file system refused to rename it into place");
      }
      return true;
    } finally {
      system.delete(draft, false);
    }
  }

  private static FSDataOutputStream createPrivate(FileSystem system, Path file) throws IOException {
    return system.create(
        file,
        new FsPermission(FsAction.READ_WRITE, FsAction.NONE, FsAction.NONE),
        /* overwrite= */ false,
        BUFFER_BYTES,
        system.getDefaultReplication(file),
        system.getDefaultBlockSize(file),
        /* progress= */ null);
  }

  private boolean isLocal(Path path) throws IOException {
    return "file".equals(fileSystem(path).getUri().getScheme());
  }

  private static java.nio.file.Path local(Path path) {
    return java.nio.file.Path.of(path.toUri().getPath()).toAbsolutePath();
  }

  private FileSystem fileSystem(Path path) throws IOException {
    if ("file".equals(path.toUri().getScheme())) {
      return LOCAL;
    }
    FileSystem system = path.getFileSystem(configuration.value());
    return system instanceof LocalFileSystem ? LOCAL : system;
  }

  private static FileSystem localFileSystem() {
    FileSystem system = new RawLocalFileSystem();
    try {
      system.initialize(system.getUri(), new Configuration(/* loadDefaults= */ false));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return system;
  }

  /** How messages show a path: a local one without its scheme. */
  public static String show(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }

  private interface Action<T> {
    T run() throws IOException;
  }

  private static <T> T attempt(String verb, Path path, Action<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw new Failure(
          "Could not " + verb + " " + show(path) + ": " + e + ".",
          "Check the path, its permissions and the free space.",
          e);
    }
  }
}
