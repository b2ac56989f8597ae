package io.twofold.spark.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.storage.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PartyKeysTest {
  private final Storage storage = new Storage(new Configuration());
  @TempDir private Path folder;

  @BeforeEach
  void generate() {
    List.of("a", "b", "c").forEach(n -> PartyKeys.generate(storage, folder.resolve(n).toString()));
  }

  @Test
  void onlyThePairSharesItsSecret() {
    PartyKeys a = read("a.key", "b.pub");
    PartyKeys b = read("b.key", "a.pub");
    assertThat(hex(a.pairSecret())).isEqualTo(hex(b.pairSecret()));
    assertThat(
            List.of(
                a.pairSecret(), a.ownSecret(), b.ownSecret(), read("c.key", "a.pub").pairSecret()))
        .extracting(PartyKeysTest::hex)
        .doesNotHaveDuplicates();
  }

  @Test
  void aPrivateKeyIsItsOwnersAlone() throws IOException {
    Path key = folder.resolve("a.key");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
        .isEqualTo("rw-------");
    Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-r--r--"));
    assertRefused("a.key", "b.pub", "chmod 600");
  }

  @Test
  void aKeyIsNeverOverwritten() {
    String before = read("a.key", "b.pub").publicKey();
    assertThatThrownBy(() -> PartyKeys.generate(storage, folder.resolve("a").toString()))
        .isInstanceOf(Refusal.class);
    assertThat(read("a.key", "b.pub").publicKey()).isEqualTo(before);
  }

  @Test
  void theWrongFileIsRefused() {
    assertRefused("a.pub", "b.pub", "is not a private key");
    assertRefused("a.key", "b.key", "is not a public key");
    assertRefused("a.key", "d.pub", "There is no public key");
  }

  @Test
  void aKeyThatGivesNoSecretIsRefused() {
    new JsonFormat<>("public key", 1, PartyKeys.KeyFile.class)
        .write(storage, path("zero.pub"), new PartyKeys.KeyFile("0".repeat(64)));
    assertRefused("a.key", "zero.pub", "no usable public key");
  }

  @Test
  void damagedKeysGiveClearErrors() throws IOException {
    for (String file : List.of("a.key", "b.pub")) {
      DamageTrial.assertOnlyClearErrors(
          folder.resolve(file), 1000, () -> hex(read("a.key", "b.pub").pairSecret()));
    }
  }

  private void assertRefused(String key, String peerKey, String words) {
    assertThatThrownBy(() -> read(key, peerKey))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(words);
  }

  private PartyKeys read(String key, String peerKey) {
    return PartyKeys.read(storage, path(key), path(peerKey));
  }

  private org.apache.hadoop.fs.Path path(String name) {
    return storage.qualify(folder.resolve(name).toString());
  }

  private static String hex(Seed seed) {
    return HexFormat.of().formatHex(seed.exposeSecretBytes());
  }
}
