package io.twofold.spark.sql;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.material.CheckedMaterial;
import io.twofold.protocols.material.Dealer;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.SeededMaterial;
import io.twofold.protocols.material.Supply;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.engine.Statement;
import io.twofold.spark.format.ResultManifest;
import io.twofold.spark.physical.SecurePlan;
import io.twofold.spark.run.BatchLinks;
import io.twofold.spark.run.BlockWork;
import io.twofold.spark.run.StageRunner;
import io.twofold.spark.run.Traffic;
import io.twofold.spark.runtime.Execution;
import io.twofold.spark.runtime.PlanRunner;
import io.twofold.spark.runtime.Workspace;
import io.twofold.spark.triples.StageDemand;
import io.twofold.spark.triples.StageSupply;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/**
 * Both parties' run of a plan of one block, with at most one fault. The steps, the dealer's
 * arithmetic and the checksums are the product's; messages pass in memory, for speed.
 */
final class FaultyRun {
  /** Where a fault strikes. */
  enum Site {
    /** A mask or a correction, as it is expanded. */
    EXPANSION,
    /** A mask or a correction, after its check or in a lot that has none. */
    MEMORY,
    /** A message, before it is encrypted. */
    MESSAGE
  }

  private final Random random;
  private final Site site;
  private final Party victim;
  private final int target;
  private final Seed seed;
  private final Map<String, Dealer> dealt = new ConcurrentHashMap<>();
  private final Map<String, CompletableFuture<byte[]>> messages = new ConcurrentHashMap<>();
  private final CompletableFuture<byte[]> stopped = new CompletableFuture<>();
  private int events;

  /** The victim's column or message of this number, from 0, goes wrong; none if it is negative. */
  FaultyRun(long seed, Site site, Party victim, int target) {
    this.random = new Random(seed);
    this.site = site;
    this.victim = victim;
    this.target = target;
    this.seed = Seed.of(new byte[Seed.BYTES]).derive(Long.toString(seed));
  }

  /** How many columns or messages the victim had at the site. */
  int events() {
    return events;
  }

  /** Writes a party's result share. If it fails, its peer fails with the same error. */
  void run(Party party, Statement planned, String sql, Path out) {
    SecurePlan plan = planned.plan();
    ResultManifest.Cost cost = new ResultManifest.Cost(0, 0, 0, 0);
    ResultManifest.Statement statement =
        new ResultManifest.Statement(
            "faulty",
            sql,
            plan.profile().label(),
            plan.columns(),
            plan.result().rows(),
            plan.result().blockRows(),
            plan.ordered(),
            plan.notices(),
            List.of(),
            plan.errors(),
            cost);
    Workspace workspace =
        new Workspace(Study.STORAGE, new Path(out, "work"), "faulty", party, Map.of());
    Side side = new Side(party, plan.demand(Supply.SHAPED).stages());
    Execution execution =
        new Execution(null, workspace, side, statement.blocks(out, party.id()), Long.MAX_VALUE, 0);
    try {
      PlanRunner runner = new PlanRunner(plan, planned.prepare(), execution, words -> {});
      IntStream.range(0, plan.steps().size()).forEach(runner::run);
    } catch (RuntimeException e) {
      stopped.completeExceptionally(e);
      throw e;
    }
    ResultManifest.FORMAT.write(
        Study.STORAGE,
        ResultManifest.file(out),
        new ResultManifest(party.id(), List.of(statement)));
  }

  private boolean strikes(Party party, Site here) {
    return party == victim && here == site && events++ == target;
  }

  /** Half of the faults garble a whole column, and half one word of it. */
  private Limbs garble(Limbs column) {
    long[][] limbs = new long[column.count()][];
    boolean whole = random.nextBoolean();
    for (int i = 0; i < limbs.length; i++) {
      limbs[i] = whole ? random.longs(column.rows()).toArray() : column.limb(i).clone();
    }
    limbs[random.nextInt(limbs.length)][random.nextInt(column.rows())] = random.nextLong();
    return Limbs.of(limbs);
  }

  /** Half of the faults garble a whole message, and half flip one bit of it. */
  private byte[] garble(byte[] message) {
    byte[] wrong = message.clone();
    if (random.nextBoolean()) {
      random.nextBytes(wrong);
    } else {
      wrong[random.nextInt(wrong.length)] ^= (byte) (1 << random.nextInt(8));
    }
    return wrong;
  }

  private Material exposed(Party party, Site here, Material material) {
    return new Material() {
      @Override
      public Limbs mask(int index) {
        return strikes(party, here) ? garble(material.mask(index)) : material.mask(index);
      }

      @Override
      public Limbs correction(int index) {
        return strikes(party, here)
            ? garble(material.correction(index))
            : material.correction(index);
      }
    };
  }

  private Material material(Party party, String batch, StageDemand demand, int rows) {
    Seed one = seed.derive("1/" + batch);
    Seed two = seed.derive("2/" + batch);
    Dealer dealer =
        dealt.computeIfAbsent(batch, key -> new Dealer(demand.recipe(), rows, one, two, Party.TWO));
    Material expanded =
        party == Party.ONE
            ? SeededMaterial.derived(demand.recipe(), rows, one)
            : SeededMaterial.stored(demand.recipe(), rows, two, dealer.corrections());
    Material checked =
        new CheckedMaterial(
            exposed(party, Site.EXPANSION, expanded),
            demand.recipe(),
            rows,
            party,
            dealer.checksums(party),
            "faulty");
    return exposed(party, Site.MEMORY, checked);
  }

  private Channel channel(Party party, String batch) {
    return new Channel() {
      @Override
      public void send(int round, byte[] message) {
        slot(party.other(), round)
            .complete(strikes(party, Site.MESSAGE) ? garble(message) : message);
      }

      @Override
      public byte[] receive(int round, int length) {
        return slot(party, round).applyToEither(stopped, message -> message).join();
      }

      private CompletableFuture<byte[]> slot(Party to, int round) {
        return messages.computeIfAbsent(
            to + "/" + batch + "/" + round, key -> new CompletableFuture<>());
      }
    };
  }

  private final class Side implements StageRunner {
    private final Party party;
    private final List<StageDemand> stages;

    Side(Party party, List<StageDemand> stages) {
      this.party = party;
      this.stages = stages;
    }

    @Override
    public Traffic runAsOne(int first, int count, BlockWork work) {
      work.run(
          0,
          new BatchLinks() {
            @Override
            public Channel channel(long batch) {
              return FaultyRun.this.channel(party, first + "/" + batch);
            }

            @Override
            public Material material(long batch) {
              StageDemand demand = stages.get(first + BatchLinks.stageOffset(batch));
              return FaultyRun.this.material(
                  party, first + "/" + batch, demand, demand.rowsIn(BatchLinks.withinStage(batch)));
            }

            @Override
            public void flush() {}
          });
      return Traffic.NONE;
    }

    @Override
    public Traffic runStage(int stage, int blockRows, BlockWork work) {
      throw new IllegalStateException("A faulty run has one block");
    }

    @Override
    public Supply supply() {
      return Supply.SHAPED;
    }

    @Override
    public Seed sharedSeed() {
      return seed.derive("shared");
    }

    @Override
    public StageSupply material(int stage) {
      throw new IllegalStateException("No faulty run sorts");
    }
  }
}
