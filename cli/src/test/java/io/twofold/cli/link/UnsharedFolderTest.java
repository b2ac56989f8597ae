package io.twofold.cli.link;

import static io.twofold.protocols.Party.ONE;
import static io.twofold.protocols.Party.TWO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import io.twofold.spark.run.PartyRun;
import io.twofold.spark.run.PartySettings;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.SharedFolders;
import io.twofold.spark.storage.Storage;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A folder that was copied to each machine, so that executors write where the driver cannot see.
 */
class UnsharedFolderTest extends Trials {
  private static final Products QUERY = Products.small(9);
  private static final Storage STORAGE = storage();

  /**
   * To the threads of a task, the folder named {@code driver} is the one named {@code executor}.
   */
  public static final class Copies extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("copies:///");
    }

    @Override
    public File pathToFile(Path path) {
      String name = path.toUri().getPath();
      boolean inTask = Thread.currentThread().getName().startsWith("Executor task");
      return new File(inTask ? name.replace("/driver", "/executor") : name);
    }

    @Override
    public void setPermission(Path path, FsPermission mode) {}
  }

  private static Storage storage() {
    Configuration configuration = new Configuration();
    configuration.set("fs.copies.impl", Copies.class.getName());
    return new Storage(configuration);
  }

  @ParameterizedTest
  @ValueSource(strings = {"triples", "out"})
  void itIsRefusedBeforeAnyTripleIsReserved(String setting) throws IOException {
    site.deal(spark, QUERY, 1);
    for (String machine : List.of("driver", "executor")) {
      FileUtils.copyDirectory(site.triples(ONE).toFile(), site.root().resolve(machine).toFile());
    }
    var peer = Both.start(() -> run(site.settings(TWO, run + setting), site.out(TWO, run)));

    assertThatThrownBy(
            () -> run(site.settings(ONE, run + setting, setting, copied()), site.out(ONE, run)))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("do not see the same files", copied(), "every executor share");
    assertThat(Both.error(peer)).hasMessageContaining("do not see the same files");
    assertThat(site.summary(TWO).queries()).isEmpty();
    assertThat(STORAGE.list(new Path(copied()))).containsExactly("lots", "triples.json");
  }

  /** As when the executor with the copy joins after the first check. */
  @Test
  void aBlockThatTheDriverNeverSeesStopsTheRun() {
    site.deal(spark, QUERY, 1);

    List<Throwable> errors =
        Both.errors(
            party ->
                party == ONE
                    ? run(site.settings(ONE, run, "timeout", "10"), new Path(copied()))
                    : run(site.settings(TWO, run), site.out(TWO, run)));

    assertThat(errors)
        .allSatisfy(error -> assertThat(error).hasMessageContaining("the driver does not see it"));
  }

  @Test
  void aTableIsNotVouchedForWithoutAllItsBlocks() throws IOException {
    BlockTable table = new BlockTable(STORAGE.qualify(site.root().toString()), "t", 3, 2);
    Files.createFile(site.root().resolve(table.file(0).getName()));

    assertThatThrownBy(() -> SharedFolders.requireBlocks(STORAGE, table))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(table.file(1).getName());
  }

  private String copied() {
    return "copies:" + site.root().resolve("driver");
  }

  private Object run(PartySettings settings, Path blocks) {
    try (PartyRun party = PartyRun.open(spark, STORAGE, settings)) {
      var work = QUERY.work(STORAGE, blocks, settings.party(), 0, Products.Watcher.NONE);
      return party.agree(List.of(QUERY.offer())).get(0).runStage(0, QUERY.blockRows(), work);
    }
  }
}
