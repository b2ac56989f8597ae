package io.twofold.spark.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Refusal;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exclusive creation, which the ledger rests on, where link(2) fails as it does on SMB. */
class NoHardLinksTest {
  private static final Storage STORAGE =
      new Storage(
          new Configuration(),
          new LocalFiles(
              (link, existing) -> {
                throw new FileSystemException(link.toString(), null, "Operation not permitted");
              }));

  @TempDir private java.nio.file.Path folder;

  @Test
  void ofWritersThatStartTogetherExactlyOneWins() {
    for (int round = 0; round < 20; round++) {
      Path file = path("entry" + round);
      int writers = 2 + round % 4;
      CyclicBarrier start = new CyclicBarrier(writers);
      List<CompletableFuture<Boolean>> rivals =
          IntStream.range(0, writers).mapToObj(i -> create(start, file, (byte) i)).toList();
      List<Boolean> won = rivals.stream().map(CompletableFuture::join).toList();

      assertThat(won).containsOnlyOnce(true);
      assertThat(STORAGE.read(file, 10)).containsExactly(won.indexOf(true));
      assertThat(STORAGE.create(file, new byte[] {9})).isFalse();
    }
  }

  @Test
  void aWriterThatWonAndThenPausedIsNotOverruled() {
    new Ballots(STORAGE, path("entry")).decide(new byte[] {1});

    assertThat(STORAGE.create(path("entry"), new byte[] {2})).isFalse();
    assertThat(STORAGE.read(path("entry"), 10)).containsExactly(1);
  }

  @Test
  void aCrashAfterTheVoteIsFinishedByTheNextProcess() {
    assertThat(STORAGE.finishCreating(path("entry"))).isFalse();
    new Ballots(STORAGE, path("entry")).decide(new byte[] {1});

    assertThat(STORAGE.finishCreating(path("entry"))).isTrue();
    assertThat(STORAGE.read(path("entry"), 10)).containsExactly(1);
  }

  @Test
  void aCrashBeforeTheVoteLeavesNoLock() {
    STORAGE.write(path(".ballots/entry/000000007-ffffffff-ffff-ffff-ffff-ffffffffffff"), out -> {});

    assertThat(STORAGE.finishCreating(path("entry"))).isFalse();
    assertThat(STORAGE.create(path("entry"), new byte[] {2})).isTrue();
  }

  @Test
  void aSecondFuseMountIsRefusedAndTheFirstGoesOn() {
    FuseMounts.requireOnly(STORAGE, path("ledger"), "first:/mnt/ledger");

    assertThatThrownBy(() -> FuseMounts.requireOnly(STORAGE, path("ledger"), "second:/mnt/ledger"))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("another machine", "ledger/.mounts");
    FuseMounts.requireOnly(STORAGE, path("ledger"), "first:/mnt/ledger");
  }

  private static CompletableFuture<Boolean> create(CyclicBarrier start, Path file, byte content) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            start.await();
          } catch (Exception e) {
            throw new IllegalStateException(e);
          }
          return STORAGE.create(file, new byte[] {content});
        },
        task -> new Thread(task).start());
  }

  private Path path(String name) {
    return STORAGE.qualify(folder.resolve(name).toString());
  }
}
