package io.twofold.cli.link;

import static io.twofold.cli.link.Site.STORAGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** The same promises on the local disk, and on a file system that Hadoop serves. */
@ParameterizedClass
@ValueSource(strings = {"file", RemoteFiles.SCHEME})
class StorageTest {
  private final String scheme;
  @TempDir private Path folder;

  StorageTest(String scheme) {
    this.scheme = scheme;
  }

  @Test
  void aFileIsItsOwnersAlone() throws IOException {
    STORAGE.write(path("new/written"), out -> out.write(1));
    assertThat(STORAGE.create(path("new/created"), new byte[1])).isTrue();
    for (String name : List.of("new/written", "new/created")) {
      assertThat(Files.getPosixFilePermissions(folder.resolve(name)))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
  }

  @Test
  void aWriteThatFailsLeavesTheOlderFileAndNoDraft() {
    STORAGE.write(path("file"), out -> out.write(1));
    STORAGE.write(path("file"), out -> out.write(2));
    Storage.Content broken =
        out -> {
          out.write(3);
          throw new IOException("the disk is full");
        };
    assertThatThrownBy(() -> STORAGE.write(path("file"), broken))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("the disk is full");
    assertThat(STORAGE.read(path("file"), 10)).containsExactly(2);
    assertThat(STORAGE.list(path(""))).containsExactly("file");
  }

  @Test
  void ofManyWhoCreateAFileOneWins() {
    List<CompletableFuture<Boolean>> rivals =
        IntStream.range(0, 16)
            .mapToObj(i -> Both.start(() -> STORAGE.create(path("file"), new byte[] {(byte) i})))
            .toList();
    List<Boolean> won = rivals.stream().map(CompletableFuture::join).toList();
    assertThat(won).containsOnlyOnce(true);
    assertThat(STORAGE.read(path("file"), 10)).containsExactly(won.indexOf(true));
    assertThat(STORAGE.list(path(""))).isSubsetOf("file", ".ballots");
  }

  @Test
  void aCopyInATaskKnowsTheSameFileSystems() {
    Configuration settings = new Configuration();
    settings.set("fs.defaultFS", scheme + ":///");
    settings.set("fs." + RemoteFiles.SCHEME + ".impl", RemoteFiles.class.getName());
    Storage copy = SerializationUtils.clone(SerializationUtils.clone(new Storage(settings)));
    assertThat(copy.qualify(folder + "/file")).isEqualTo(path("file"));
  }

  @Test
  void aBlockIsReadInItsOwnPlaceAlone() throws IOException {
    BlockTable table = new BlockTable(path("table"), "one", 4, 2);
    table.write(STORAGE, 0, Map.of("x", Limbs.of(new long[] {1, 2}, new long[] {3, 4})));
    assertThat(table.read(STORAGE, 0, Map.of("x", 128)).get("x").limb(1)).containsExactly(3, 4);

    assertUnreadable(table, 1);
    Files.copy(
        folder.resolve("table/block-000000.parquet"), folder.resolve("table/block-000001.parquet"));
    assertUnreadable(table, 1);
    assertUnreadable(new BlockTable(path("table"), "another", 4, 2), 0);
    assertUnreadable(new BlockTable(path("table"), "one", 4, 4), 0);
  }

  private static void assertUnreadable(BlockTable table, int block) {
    assertThatThrownBy(() -> table.read(STORAGE, block, Map.of("x", 64)))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(table.file(block).getName());
  }

  private org.apache.hadoop.fs.Path path(String name) {
    return STORAGE.qualify(scheme + "://" + folder.resolve(name));
  }
}
