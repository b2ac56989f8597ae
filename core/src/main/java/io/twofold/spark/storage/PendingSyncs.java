package io.twofold.spark.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Local files that are on their way to the disk. For one thread. */
final class PendingSyncs {
  private static final int THREADS = 4;
  private static final ExecutorService SYNCING =
      Executors.newFixedThreadPool(
          THREADS,
          work -> {
            Thread thread = new Thread(work, "twofold-sync");
            thread.setDaemon(true);
            return thread;
          });

  private final List<Future<Path>> syncs = new ArrayList<>();

  void add(Path file) {
    syncs.add(
        SYNCING.submit(
            () -> {
              try (FileChannel channel = FileChannel.open(file)) {
                channel.force(false);
              }
              return file.getParent();
            }));
  }

  /** Returns once the files and their names are durable, and gives their folders. */
  Set<Path> await() throws IOException {
    Set<Path> folders = new HashSet<>();
    try {
      for (Future<Path> sync : syncs) {
        folders.add(sync.get());
      }
    } catch (ExecutionException e) {
      throw new IOException("a file did not reach the disk", e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("the wait for the disk was interrupted", e);
    }
    folders.forEach(LocalFiles::syncFolder);
    return folders;
  }
}
