package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.Profile;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.physical.Move;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.physical.SharedField;
import io.twofold.spark.physical.Table;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.StatementRun;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.runtime.Execution;
import io.twofold.spark.runtime.PlanRunner;
import io.twofold.spark.runtime.Workspace;
import io.twofold.spark.triples.Allocator;
import io.twofold.spark.triples.Dealing;
import io.twofold.spark.triples.Demand;
import io.twofold.spark.triples.Demands;
import io.twofold.spark.triples.Inventory;
import io.twofold.spark.triples.Reservation;
import io.twofold.spark.triples.ShuffleMaterial;
import io.twofold.spark.triples.StatementDemand;
import io.twofold.spark.triples.TripleStore;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What a move opens is uniform, and independent of the half of the shuffle that a party knows. */
class OpenedPermutationTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final int MOVES = 180;
  private static final int ROWS = 3;
  private static final int PAIRS_OF_PERMUTATIONS = 36;

  /** With 35 degrees of freedom, chance passes this about once in a billion runs. */
  private static final double LIMIT = 130;

  private final Map<String, CompletableFuture<byte[]>> messages = new ConcurrentHashMap<>();

  @Test
  void neitherPartysHalfTellsAnythingOfWhatIsOpened(@TempDir Path folder) {
    List<Move> moves =
        IntStream.range(0, MOVES)
            .mapToObj(
                i ->
                    new Move(
                        i,
                        SharedField.rowNumbers(ROWS, false),
                        List.of(),
                        new Table("t" + i, ROWS, ROWS, null)))
            .toList();
    StatementDemand demand =
        new StatementDemand(
            moves.stream().flatMap(move -> move.demands(Supply.SHAPED).stream()).toList());
    Dealing.forDemand(
        STAGE.study().plain(), new Demand(List.of(demand)), 1, folder + "/1", folder + "/2");
    List<Side> sides = Study.both(party -> new Side(party, folder, demand).run(moves));

    List<List<Integer>> opened = moves.stream().map(this::opened).toList();
    for (Side side : sides) {
      List<List<Integer>> own = moves.stream().map(side::half).toList();
      assertThat(chiSquared(own, opened)).isLessThan(LIMIT);
      // Without the other party's half, this party's own permutation would be opened.
      assertThat(chiSquared(own, own)).isGreaterThan(LIMIT);
    }
    for (Move move : moves) {
      assertThat(opened(move))
          .isEqualTo(sides.get(1).half(move).stream().map(sides.get(0).half(move)::get).toList());
    }
  }

  private List<Integer> opened(Move move) {
    List<List<Limbs>> shares =
        Stream.of(Party.values())
            .map(party -> move.shuffle().unpack(slot(party, move.stage(), 2).join(), ROWS))
            .toList();
    Limbs sum = move.shuffle().add(shares.get(0), shares.get(1)).get(0);
    return IntStream.range(0, ROWS)
        .mapToObj(row -> sum.unsigned(row, move.destinations().bits()).intValue())
        .toList();
  }

  private static double chiSquared(List<List<Integer>> first, List<List<Integer>> second) {
    Map<Object, Integer> counts = new HashMap<>();
    IntStream.range(0, MOVES)
        .forEach(i -> counts.merge(List.of(first.get(i), second.get(i)), 1, Integer::sum));
    return counts.values().stream().mapToDouble(count -> count * count).sum()
            * PAIRS_OF_PERMUTATIONS
            / MOVES
        - MOVES;
  }

  private CompletableFuture<byte[]> slot(Party to, int stage, int round) {
    return messages.computeIfAbsent(
        to + "/" + stage + "/" + round, key -> new CompletableFuture<>());
  }

  /** One party, with the dealer's real lot. Its messages pass in memory. */
  private final class Side implements StatementRun {
    private final Party party;
    private final Workspace workspace;
    private final TripleStore store;
    private final StatementDemand demand;
    private final Reservation reservation;

    Side(Party party, Path folder, StatementDemand demand) {
      this.party = party;
      this.demand = demand;
      workspace =
          new Workspace(
              Study.STORAGE, Study.STORAGE.qualify(folder + "/work" + party.id()), "id", party);
      store =
          new TripleStore(Study.STORAGE, Study.STORAGE.qualify(folder + "/" + party.id()), party);
      Inventory free = store.inventory(List.of(demand.digest()));
      reservation = new Allocator(free, free).take(1, new Demands(supply -> demand));
    }

    Side run(List<Move> moves) {
      Execution execution = new Execution(null, workspace, this, null, Long.MAX_VALUE);
      SecurePlan plan =
          new SecurePlan(
              List.copyOf(moves),
              List.of(),
              Profile.SEALED,
              List.of(),
              false,
              List.of(),
              List.of(),
              List.of());
      IntStream.range(0, MOVES).forEach(new PlanRunner(plan, null, execution, words -> {})::run);
      return this;
    }

    List<Integer> half(Move move) {
      return IntStream.of(shuffleMaterial(move.stage()).permutation().sources()).boxed().toList();
    }

    @Override
    public ShuffleMaterial shuffleMaterial(int stage) {
      return store.supply(reservation, demand, stage).shuffleMaterial();
    }

    @Override
    public Traffic runStage(int stage, int blockRows, BlockWork work) {
      Channel channel =
          new Channel() {
            @Override
            public void send(int round, byte[] message) {
              slot(party.other(), stage, round).complete(message);
            }

            @Override
            public byte[] receive(int round, int length) {
              return slot(party, stage, round).orTimeout(1, TimeUnit.MINUTES).join();
            }
          };
      work.run(
          0,
          new BatchLinks() {
            @Override
            public Channel channel(long batch) {
              return channel;
            }

            @Override
            public Material material(long batch) {
              throw new IllegalStateException("A move takes no triples");
            }

            @Override
            public void flush() {}
          });
      return Traffic.NONE;
    }

    @Override
    public String id() {
      return reservation.id();
    }

    @Override
    public Supply supply() {
      return Supply.SHAPED;
    }

    @Override
    public Seed sharedSeed() {
      throw new IllegalStateException("A move takes no shared secret");
    }

    @Override
    public void skipStage(int stage) {}

    @Override
    public void commit() {}

    @Override
    public boolean isCommitted() {
      return false;
    }
  }
}
