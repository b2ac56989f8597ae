package io.twofold.spark.storage;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;

/** A local file for Parquet's reader, read straight into the reader's buffers. */
record LocalParquetFile(Path path) implements InputFile {
  @Override
  public long getLength() throws IOException {
    return Files.size(path);
  }

  @Override
  public SeekableInputStream newStream() throws IOException {
    FileChannel channel = FileChannel.open(path);
    InputStream inSteps =
        new FilterInputStream(Channels.newInputStream(channel)) {
          @Override
          public int read(byte[] bytes, int from, int length) throws IOException {
            return in.read(bytes, from, Math.min(length, StreamParquetFile.STEP_BYTES));
          }
        };
    return new DelegatingSeekableInputStream(inSteps) {
      @Override
      public long getPos() throws IOException {
        return channel.position();
      }

      @Override
      public void seek(long position) throws IOException {
        channel.position(position);
      }
    };
  }
}
