package io.twofold.spark.physical;

import io.twofold.protocols.Party;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Packed;
import io.twofold.protocols.shuffle.SecShuffle;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.triples.StageDemand;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Takes each row to a secret place. The parties shuffle the rows with their destinations, and open
 * the destinations, which are then a uniform permutation; each puts its own shares in that order.
 *
 * @param stage the first of its places in the statement's demand
 * @param destinations a permutation of all the rows, whatever the data: anything else would leak
 */
public record Move(int stage, SharedField destinations, List<SharedField> moved, Table output)
    implements Step, Serializable {

  private static final int ROUNDS = 3;

  /** A table of one block takes one stage. A longer one takes a stage for each message. */
  public static int stagesFor(Table table) {
    return table.blocks() > 1 ? ROUNDS : 1;
  }

  /** The destinations, and then the fields. */
  public List<SharedField> shuffled() {
    return Stream.concat(Stream.of(destinations), moved.stream()).toList();
  }

  public SecShuffle shuffle() {
    return new SecShuffle(
        shuffled().stream().map(each -> SecShuffle.column(each.bits(), each.underXor())).toList());
  }

  @Override
  public List<StageDemand> demands(Supply supply) {
    // The later stages take nothing from the dealer. Their masks only say how much they send.
    Stream<PreprocessingSpec> later =
        Stream.of((int) shuffle().bitsPerRow(), 2 * destinations.bits())
            .map(
                bits ->
                    new PreprocessingSpec(
                        List.of(new Mask(Party.ONE, Mask.Law.UNIFORM, bits)), List.of()));
    return Stream.concat(Stream.of(shuffle().demand()), later)
        .limit(stagesFor(output))
        .map(each -> new StageDemand(each, rows(), output.blockRows()))
        .toList();
  }

  @Override
  public String name() {
    return "MoveShares";
  }

  @Override
  public String details() {
    return moved.size() + " fields";
  }

  @Override
  public List<Table> inputs() {
    return SharedField.tables(shuffled());
  }

  @Override
  public Map<String, Integer> fields(Supply supply) {
    return Blocks.named(SharedField.widths(moved));
  }

  @Override
  public Set<Opening> openings() {
    return Set.of(Opening.PERMUTATION);
  }

  @Override
  public int rounds(Supply supply) {
    return rows() == 0 ? 0 : ROUNDS;
  }

  @Override
  public long bytes() {
    int rest = (int) (rows() % output.blockRows());
    return rows() / output.blockRows() * bytes(output.blockRows()) + bytes(rest);
  }

  private long bytes(int rows) {
    return 2L * shuffle().bytes(rows) + 2L * Packed.bytesFor((long) rows * destinations.bits());
  }
}
