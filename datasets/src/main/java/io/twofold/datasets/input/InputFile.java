package io.twofold.datasets.input;

import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** One file of an input. Its bytes are what it holds after gzip, if any, is undone. */
record InputFile(Storage storage, Path path, long length, boolean gzipped) implements Serializable {
  /** About how many bytes of text one task reads. */
  static final long SPLIT_BYTES = 8 << 20;

  /** The files of a path, a folder or a glob, by name, without hidden ones and Spark's markers. */
  static List<InputFile> find(Storage storage, Path pattern) throws IOException {
    List<InputFile> files = new ArrayList<>();
    for (FileStatus found : storage.find(pattern)) {
      Path path = found.getPath();
      if (found.isDirectory()) {
        for (String name : storage.list(path)) {
          if (!name.startsWith(".") && !name.startsWith("_") && !name.startsWith("~$")) {
            files.addAll(find(storage, new Path(path, new Path(null, null, "./" + name))));
          }
        }
      } else {
        try (InputStream in = storage.open(path, 0)) {
          boolean gzipped = in.read() == 0x1f && in.read() == 0x8b;
          files.add(new InputFile(storage, path, found.getLen(), gzipped));
        }
      }
    }
    return files;
  }

  String name() {
    return path.getName();
  }

  /** Whether its path ends in this name, or in these folders and this name. */
  boolean endsWith(String ending) {
    return path.toString().equals(ending)
        || path.toUri().getPath().endsWith(ending.startsWith("/") ? ending : "/" + ending);
  }

  /** In lower case, and the one before any ".gz". */
  String extension() {
    return FilenameUtils.getExtension(name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", ""));
  }

  /** A rough size of the content. */
  long weight() {
    return gzipped ? 5 * length : length;
  }

  InputStream open() throws IOException {
    return open(0, Long.MAX_VALUE);
  }

  InputStream open(long from, long to) throws IOException {
    InputStream in = storage.open(path, gzipped ? 0 : from);
    try {
      if (gzipped) {
        in = new GZIPInputStream(in, 1 << 16);
        in.skipNBytes(from);
      }
      return BoundedInputStream.builder().setInputStream(in).setMaxCount(to - from).get();
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  byte[] head(int bytes) throws IOException {
    try (InputStream in = open()) {
      return in.readNBytes(bytes);
    }
  }

  Refusal hasNoTable() {
    return new Refusal(name() + " holds no table.", "Export it again, with a row of column names.");
  }
}
