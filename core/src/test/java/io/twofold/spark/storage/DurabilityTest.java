package io.twofold.spark.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The JVM's flight recorder tells which files were synced, and in which order. */
class DurabilityTest {
  @Test
  void aWriteSyncsEachNewFolderThenItsBytesThenItsName(@TempDir Path root) throws IOException {
    Storage storage = new Storage(new Configuration());
    try (Recording recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      storage.write(storage.qualify(root + "/out/result/block"), out -> out.write(1));
      recording.stop();
      recording.dump(root.resolve("events.jfr"));
    }

    List<String> synced =
        RecordingFile.readAllEvents(root.resolve("events.jfr")).stream()
            .sorted(Comparator.comparing(RecordedEvent::getStartTime))
            .map(event -> String.valueOf(event.getString("path")))
            .filter(path -> path.startsWith(root.toString()))
            .map(path -> path.substring(root.toString().length()).replaceAll("[0-9a-f-]{36}", ""))
            .toList();
    assertThat(synced).containsExactly("", "/out", "/out/result/..draft", "/out/result");
  }
}
