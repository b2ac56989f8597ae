package io.twofold.spark.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.storage.Storage;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is written must be what the parties agreed on. */
class LayoutTest {
  private static final Table TABLE = new Table("layout", 3, 64, null);
  private static final Map<String, Integer> FIELDS = Map.of("p", 64);
  private final Storage storage = new Storage(new Configuration());

  private static Flow column(long... values) {
    return Flow.of(
        null,
        Piece.cut(values.length, row -> row, TABLE.blockRows(), Map.of("p", Limbs.of(values))));
  }

  @Test
  void valuesThatChangedSinceThePlanAreNotUsed(@TempDir java.nio.file.Path folder) {
    Workspace workspace = new Workspace(storage, new Path(folder.toUri()), "id", Party.ONE);
    Execution execution = new Execution(null, workspace, null, null);
    long agreed = column(4, 5, 6).keepAndChecksum(TABLE.blockRows());

    new Layout(TABLE, FIELDS, column(4, 5, 6), agreed).run(execution);
    assertThat(workspace.read(TABLE, 0, FIELDS).get("p").limb(0)).containsExactly(4, 5, 6);
    assertThatThrownBy(() -> new Layout(TABLE, FIELDS, column(4, 6, 5), agreed).run(execution))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("no longer what they were");
  }
}
