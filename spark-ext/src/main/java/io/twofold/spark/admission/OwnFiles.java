package io.twofold.spark.admission;

import io.twofold.spark.storage.BlockFile;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Recognises Twofold's files: those that this party's settings name and, by what they hold, those
 * of any other run or role on the same storage.
 */
final class OwnFiles {
  /** A share table and a result have the first, and a triple folder has the second. */
  private static final List<String> MANIFESTS = List.of("manifest.json", "triples.json");

  /** Spark's shuffle files, which hold shares while a statement runs. */
  private static final Pattern SHUFFLE_FOLDER = Pattern.compile("blockmgr-[0-9a-f-]{36}");

  private static final Pattern DOCUMENT =
      Pattern.compile("(?s)\\s*\\{\\s*\"format\"\\s*:.*\"version\"\\s*:.*\"sha256\"\\s*:.*");

  private static final int HEAD_BYTES = 256;

  private final Storage storage;
  private final List<Path> named;
  private final Map<Path, Boolean> folders = new HashMap<>();
  private @Nullable Set<Object> localFileKeys;

  OwnFiles(Storage storage, List<Path> named) {
    this.storage = storage;
    this.named = named;
  }

  /** Takes a path that has no link in it. */
  boolean isInOwnFolder(Path path) {
    if (named.stream().anyMatch(own -> isWithin(path, own))) {
      return true;
    }
    for (Path folder = path.getParent(); folder != null; folder = folder.getParent()) {
      if (folders.computeIfAbsent(folder, this::isOwnFolder)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a file is a key, a manifest or a block, or a hard link to one of the party's files. */
  boolean isOwnFile(Path file) {
    return isDocument(file) || BlockFile.isStamped(storage, file) || isHardLink(file);
  }

  private boolean isOwnFolder(Path folder) {
    return SHUFFLE_FOLDER.matcher(folder.getName()).matches()
        || MANIFESTS.stream().anyMatch(name -> isDocument(new Path(folder, name)));
  }

  private boolean isDocument(Path file) {
    // A pipe or a device could keep its reader waiting.
    if (isLocal(file) && !Files.isRegularFile(local(file))) {
      return false;
    }
    try (InputStream in = storage.open(file, 0)) {
      String head = new String(in.readNBytes(HEAD_BYTES), StandardCharsets.ISO_8859_1);
      return DOCUMENT.matcher(head).matches();
    } catch (IOException absentOrUnreadable) {
      return false;
    }
  }

  private boolean isHardLink(Path file) {
    try {
      if (!isLocal(file) || (Integer) Files.getAttribute(local(file), "unix:nlink") < 2) {
        return false;
      }
      if (localFileKeys == null) {
        localFileKeys = namedFileKeys();
      }
      return localFileKeys.contains(Files.getAttribute(local(file), "fileKey"));
    } catch (UnsupportedOperationException noHardLinks) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Set<Object> namedFileKeys() throws IOException {
    Set<Object> keys = new HashSet<>();
    for (Path own : named) {
      if (isLocal(own) && Files.exists(local(own))) {
        try (Stream<java.nio.file.Path> files =
            Files.walk(local(own), java.nio.file.FileVisitOption.FOLLOW_LINKS)) {
          for (java.nio.file.Path file : files.toList()) {
            keys.add(Files.getAttribute(file, "fileKey"));
          }
        }
      }
    }
    return keys;
  }

  /** Whether a path that has no link in it is a folder, or lies below it. */
  static boolean isWithin(Path path, Path folder) {
    Path real = withoutLinks(folder);
    for (Path above = path; above != null; above = above.getParent()) {
      if (above.equals(real)) {
        return true;
      }
    }
    return false;
  }

  /** Follows the symbolic links in as much of a local path as exists. */
  static Path withoutLinks(Path path) {
    if (!isLocal(path)) {
      return path;
    }
    try {
      return new Path("file", null, local(path).toRealPath().toString());
    } catch (IOException absent) {
      return path.isRoot() ? path : new Path(withoutLinks(path.getParent()), "./" + path.getName());
    }
  }

  private static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  private static java.nio.file.Path local(Path path) {
    return java.nio.file.Path.of(path.toUri().getPath());
  }
}
