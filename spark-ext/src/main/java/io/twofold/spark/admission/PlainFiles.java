package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Decides which files an analyst's SQL may read as plain tables. */
public final class PlainFiles {
  /** File systems that hold data. Hadoop has others that fetch a URL or open an archive. */
  private static final Set<String> SCHEMES =
      Set.of("file", "hdfs", "viewfs", "s3", "s3a", "gs", "abfs", "abfss", "wasb", "wasbs");

  /** These show a process's environment and settings as files. */
  private static final List<Path> SYSTEM_FOLDERS =
      Stream.of("file:/proc", "file:/sys", "file:/dev").map(Path::new).toList();

  /**
   * In a folder that holds this log, Spark reads the files that the log names, wherever they are.
   */
  private static final String STREAM_LOG = "_spark_metadata";

  private static final int MAX_FILES = 100_000;

  private final Storage storage;
  private final List<Path> own;
  private final Optional<List<Path>> allowed;

  /**
   * @param own this party's folders and key files
   * @param allowed the folders to which the operator has confined plain files, if any
   */
  public PlainFiles(Storage storage, List<String> own, Optional<List<String>> allowed) {
    this.storage = storage;
    this.own = own.stream().map(storage::qualify).toList();
    this.allowed = allowed.map(folders -> folders.stream().map(storage::qualify).toList());
  }

  /** Refuses a path or a glob, unless every file that it reaches may be read. */
  void admit(String pattern) {
    requireKnownFileSystem(pattern);
    OwnFiles ownFiles = new OwnFiles(storage, own);
    Deque<Path> pending = new ArrayDeque<>(List.of(storage.qualify(pattern)));
    // Before any look at the files, so that a refusal does not tell what is there.
    requireReadable(pattern, fixedPart(pending.getFirst()), ownFiles);
    storage.glob(pending.getFirst()).forEach(match -> pending.add(match.getPath()));
    Set<Path> seen = new HashSet<>();
    while (!pending.isEmpty()) {
      if (pending.getFirst().getName().equals(STREAM_LOG)) {
        throw new Refusal(
            "The path %s holds a %s folder, which could name any file."
                .formatted(pattern, STREAM_LOG),
            "Name the files themselves, as in folder/*.parquet.");
      }
      Path path = OwnFiles.withoutLinks(pending.pop());
      if (!seen.add(path) || !storage.exists(path)) {
        continue;
      }
      if (seen.size() > MAX_FILES) {
        throw new Refusal(
            "The path %s reaches more than %d files.".formatted(pattern, MAX_FILES),
            "Name the files more narrowly.");
      }
      requireReadable(pattern, path, ownFiles);
      if (storage.find(path).stream().anyMatch(FileStatus::isDirectory)) {
        // A name with a colon would be read as a scheme.
        storage.list(path).forEach(name -> pending.add(new Path(path, "./" + name)));
      } else if (ownFiles.isOwnFile(path)) {
        throw ownFilesRefusal(pattern);
      }
    }
  }

  private void requireKnownFileSystem(String pattern) {
    String scheme = pattern.isEmpty() ? "" : new Path(pattern).toUri().getScheme();
    boolean known =
        scheme == null
            || SCHEMES.contains(scheme)
            || Stream.concat(own.stream(), allowed.orElse(List.of()).stream())
                .anyMatch(path -> scheme.equals(path.toUri().getScheme()));
    if (!known) {
      throw new Refusal(
          "A party does not read plain files from '" + pattern + "'.",
          "Put them on a disk, HDFS or an object store, or in a folder that --plain-files names.");
    }
    // Even opening a file system may call the host that the path names.
    if (scheme != null && !scheme.equals("file") && allowed.isPresent()) {
      String host = new Path(pattern).toUri().getAuthority();
      if (host != null
          && allowed.get().stream().noneMatch(path -> host.equals(path.toUri().getAuthority()))) {
        throw outsideRefusal(pattern);
      }
    }
  }

  /** The part of a path that comes before any sign of a glob. */
  private static Path fixedPart(Path pattern) {
    Path fixed = pattern;
    while (StringUtils.containsAny(fixed.toUri().getPath(), "*?[]{}\\")) {
      fixed = fixed.getParent();
    }
    return OwnFiles.withoutLinks(fixed);
  }

  private void requireReadable(String pattern, Path path, OwnFiles ownFiles) {
    if (allowed.isPresent()
        && allowed.get().stream().noneMatch(folder -> OwnFiles.isWithin(path, folder))) {
      throw outsideRefusal(pattern);
    }
    if (allowed.isEmpty()
        && SYSTEM_FOLDERS.stream().anyMatch(folder -> OwnFiles.isWithin(path, folder))) {
      throw outsideRefusal(pattern);
    }
    if (ownFiles.isInOwnFolder(path)) {
      throw ownFilesRefusal(pattern);
    }
  }

  private static Refusal outsideRefusal(String pattern) {
    return new Refusal(
        "The path " + pattern + " leads outside the folders where this party allows plain files.",
        "Ask its operator to put the file in a folder that --plain-files names.");
  }

  private static Refusal ownFilesRefusal(String pattern) {
    return new Refusal(
        "The path " + pattern + " reaches Twofold's own files, which no query may read.",
        "Query a share table by its name, and keep plain files in a folder of their own.");
  }
}
