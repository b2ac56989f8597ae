package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.InputFile;

/**
 * Files on any Hadoop file system. A file appears whole or not at all, is on disk when its write
 * returns, and is readable by its owner alone. Local files bypass Hadoop, which starts a process
 * for each one that it writes.
 */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final FileSystem LOCAL = localFileSystem();

  private final PortableConfiguration configuration;
  private final LocalFiles localFiles;

  /** Writes a file's bytes. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  public Storage(Configuration configuration) {
    this(configuration, LocalFiles.SYSTEM);
  }

  Storage(Configuration configuration, LocalFiles localFiles) {
    this(new PortableConfiguration(configuration), localFiles);
  }

  private Storage(PortableConfiguration configuration, LocalFiles localFiles) {
    this.configuration = configuration;
    this.localFiles = localFiles;
  }

  /** For files that must outlive a process, and whose loss in a power cut their readers notice. */
  public Storage unsynced() {
    return new Storage(configuration, new LocalFiles(localFiles.linker(), false, null));
  }

  /**
   * For many files in folders that exist, which count only once this returns. They reach the disk
   * while the work goes on.
   */
  public void writeTogether(Path root, Consumer<Storage> work) {
    PendingSyncs pending = new PendingSyncs();
    work.accept(new Storage(configuration, new LocalFiles(localFiles.linker(), false, pending)));
    attempt("write", root, pending::await);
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

  /** The files and folders that match a path as a glob. */
  public List<FileStatus> glob(Path pattern) {
    FileStatus[] found =
        attempt("look for", pattern, () -> fileSystem(pattern).globStatus(pattern));
    return found == null ? List.of() : List.of(found);
  }

  /** Writes a file over any older one, and makes its folders. */
  public void write(Path file, Content content) {
    attempt(
        "write",
        file,
        () -> {
          if (isLocal(file)) {
            localFiles.write(local(file), content);
          } else {
            new HadoopFiles(fileSystem(file)).write(file, content);
          }
          return true;
        });
  }

  /**
   * Writes a file unless one is there, and tells whether it did. Of several callers with different
   * bytes exactly one wins: by a hard link where there are any, and by {@link Ballots} elsewhere.
   */
  public boolean create(Path file, byte[] bytes) {
    return attempt(
        "write",
        file,
        () -> {
          if (isLocal(file)) {
            LocalFiles.Linking linking = localFiles.link(local(file), bytes);
            if (linking != LocalFiles.Linking.UNSUPPORTED) {
              return linking == LocalFiles.Linking.CREATED;
            }
          }
          return !exists(file) && Arrays.equals(createByBallots(file, bytes), bytes);
        });
  }

  /** Finishes a {@link #create} that a crash left half done, and tells whether there was one. */
  public boolean finishCreating(Path file) {
    Optional<byte[]> voted = new Ballots(this, file).highestVote();
    voted.ifPresent(bytes -> attempt("write", file, () -> createByBallots(file, bytes)));
    return voted.isPresent();
  }

  /** Returns what the file then holds. */
  private byte[] createByBallots(Path file, byte[] proposal) throws IOException {
    if (isLocal(file)) {
      FuseMounts.requireOneMount(this, file.getParent(), local(file.getParent()));
    }
    byte[] decided = new Ballots(this, file).decide(proposal);
    if (!exists(file)) {
      if (!isLocal(file)) {
        new HadoopFiles(fileSystem(file)).writeIfAbsent(file, decided);
      } else if (localFiles.link(local(file), decided) == LocalFiles.Linking.UNSUPPORTED) {
        localFiles.write(local(file), out -> out.write(decided));
      }
    }
    return read(file, Integer.MAX_VALUE);
  }

  InputFile parquet(Path file) throws IOException {
    return isLocal(file)
        ? new LocalParquetFile(local(file))
        : HadoopInputFile.fromPath(file, configuration.value());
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
    FileSystem system = HadoopFiles.connect(path, configuration.value());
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
      String scheme = path.toUri().getScheme();
      throw new Failure(
          "Could not " + verb + " " + show(path) + ": " + e + ".",
          scheme == null || scheme.equals("file")
              ? "Check the path, its permissions and the free space."
              : "Check the path, the store's address and credentials, and this user's rights there.",
          e);
    }
  }
}
