package io.twofold.spark.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.spark.channel.PartyKeys;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyFilesTest {
  private final Storage storage = new Storage(new Configuration());

  @ParameterizedTest
  @ValueSource(strings = {"own", "peer"})
  void aKeyThatIsReplacedDuringARunIsNotUsed(String replaced, @TempDir Path folder)
      throws IOException {
    PartyKeys.generate(storage, folder + "/own");
    PartyKeys.generate(storage, folder + "/peer");
    KeyFiles files =
        KeyFiles.of(
            storage, storage.qualify(folder + "/own.key"), storage.qualify(folder + "/peer.pub"));
    assertThat(Files.readString(folder.resolve("own.pub"))).contains(files.read().publicKey());

    Files.delete(folder.resolve(replaced + ".key"));
    Files.delete(folder.resolve(replaced + ".pub"));
    PartyKeys.generate(storage, folder + "/" + replaced);
    assertThatThrownBy(files::read)
        .isInstanceOf(Failure.class)
        .hasMessageContaining("not those with which this run began");
  }
}
