package io.twofold.protocols.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.kit.Column;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.kit.Select;
import io.twofold.protocols.kit.Shares;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.StockLayout;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Operators;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the handshake and recovery rely on. */
class ProgramTest {
  private static final List<Column> COLUMNS = List.of(Column.of("1.5", "-200", "NULL", "0"));

  private static Program logarithmOf(long offset, Profile profile, Supply supply) {
    return Select.of(
            profile,
            supply,
            COLUMNS,
            in -> Exponentials.ln(Operators.add(in.get(0), in.get(0).constant(offset))))
        .program();
  }

  @Test
  void theDigestIsEqualExactlyForTheSameComputation() {
    String digest = logarithmOf(3, Profile.SEALED, Supply.SHAPED).digest();
    assertThat(logarithmOf(3, Profile.SEALED, Supply.SHAPED).digest()).isEqualTo(digest);
    assertThat(
            List.of(
                digest,
                logarithmOf(4, Profile.SEALED, Supply.SHAPED).digest(),
                logarithmOf(3, Profile.PAPER, Supply.SHAPED).digest(),
                logarithmOf(3, Profile.SEALED, Supply.GENERAL).digest()))
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @EnumSource(Supply.class)
  void aCopyOnAnotherMachineSendsTheSameBytesAgain(Supply supply)
      throws IOException, ClassNotFoundException {
    Program program = logarithmOf(3, Profile.SEALED, supply);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(program);
    }
    Program copy =
        (Program) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();

    Shares shares = Select.share(COLUMNS, new Random(1));
    Execution first = Execution.of(program, 4, shares, new Random(2));
    Execution again = Execution.of(copy, 4, shares, new Random(2));
    for (Party party : Party.values()) {
      assertThat(again.of(party).received())
          .usingRecursiveComparison()
          .isEqualTo(first.of(party).received());
    }
    assertThat(first.bytes()).isEqualTo(program.bytes(4));
    assertThat(first.rounds()).isEqualTo(program.rounds());
  }

  @ParameterizedTest
  @EnumSource(Profile.class)
  void aProgramForAGeneralStockTakesPlainTriplesOnly(Profile profile) {
    PreprocessingSpec recipe = logarithmOf(3, profile, Supply.GENERAL).recipe();
    int columns = new StockLayout(recipe).counts().values().stream().mapToInt(count -> count).sum();
    assertThat(columns).isEqualTo(recipe.corrections().size());
  }
}
