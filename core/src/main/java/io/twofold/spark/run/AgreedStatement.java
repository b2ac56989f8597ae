package io.twofold.spark.run;

import io.twofold.protocols.Refusal;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.Supply;
import io.twofold.spark.exchange.Blocks;
import io.twofold.spark.orders.Delivery;
import io.twofold.spark.orders.OrderClient;
import io.twofold.spark.storage.JsonFormat;
import io.twofold.spark.triples.Booking;
import io.twofold.spark.triples.StageSupply;
import io.twofold.spark.triples.StatementDemand;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A booked statement. Any error in it ends the run at both parties. */
final class AgreedStatement implements StatementRun {
  private static final JsonFormat<Proposed> NUMBER = new JsonFormat<>("number", 1, Proposed.class);

  private final RunContext context;
  private final Booking booking;
  private final StatementDemand demand;
  private final Milestones milestones;
  private @Nullable Delivery delivery;

  record Proposed(long number) {}

  private AgreedStatement(RunContext context, Booking booking, StatementDemand demand) {
    this.context = context;
    this.booking = booking;
    this.demand = demand;
    milestones = new Milestones(context.line(), booking.reservation().id());
  }

  /** If it is committed, does again what a crash in {@link #commit} may have left undone. */
  static AgreedStatement of(RunContext context, Booking booking, StatementDemand demand) {
    AgreedStatement statement = new AgreedStatement(context, booking, demand);
    if (statement.isCommitted()) {
      statement.settle();
    } else if (booking.reservation().needsOrder()) {
      OrderClient dealer = context.dealer();
      if (dealer == null) {
        throw new Refusal(
            "This run has ordered its triples from a dealer service.",
            "Give the --dealer-key that it began with.");
      }
      statement.delivery =
          dealer.order(
              booking.reservation().lot(), demand, context.store().arriving(booking.reservation()));
    }
    return statement;
  }

  @Override
  public String id() {
    return booking.reservation().id();
  }

  @Override
  public Supply supply() {
    return booking.reservation().supply();
  }

  @Override
  public Seed sharedSeed() {
    return StatementSecrets.of(context.keys(), StatementSecrets.label(booking)).output();
  }

  @Override
  public Traffic runStage(int stage, int blockRows, BlockWork work) {
    return run(
        stage,
        1,
        new Blocks(demand.stages().get(stage).rows(), blockRows).count(),
        blockRows,
        work);
  }

  @Override
  public Traffic runAsOne(int stage, int stages, BlockWork work) {
    return run(stage, stages, 1, 1, work);
  }

  private Traffic run(int stage, int stages, int blocks, int blockRows, BlockWork work) {
    if (isCommitted()) {
      throw new IllegalStateException("The statement is committed, and its triples are gone");
    }
    try {
      // A pass of a sort also takes the next stage's material, and so does the count before it.
      int after = stage + stages;
      boolean readsAhead =
          demand.stages().get(after - 1).belongsToSort()
              || (after < demand.stages().size() && demand.stages().get(after).place().isPresent());
      boolean whole = stages > 1 || readsAhead;
      IntConsumer awaitBlocks =
          count -> {
            if (delivery != null) {
              int last = readsAhead ? after : after - 1;
              delivery.await(
                  last,
                  whole || blocks == 1 ? Long.MAX_VALUE : (long) count * blockRows,
                  context.line()::check);
            }
          };
      awaitBlocks.accept(0);
      StageJob job =
          new StageJob(
              work,
              IntStream.range(stage, stage + stages).mapToObj(this::material).toList(),
              blocks,
              blockRows,
              context.keyFiles(),
              // Parties that hold halves of different dealings cannot read each other.
              StatementSecrets.label(booking) + (delivery == null ? "" : "/" + delivery.dealing()));
      // Stages share the lanes, and each deletes the messages before its own.
      synchronized (context.cluster()) {
        return new StageRun(context, booking, milestones, stage, job, awaitBlocks).complete();
      }
    } catch (RuntimeException | Error e) {
      context.abort().accept(e);
      throw e;
    }
  }

  @Override
  public StageSupply material(int stage) {
    return context.store().supply(booking.reservation(), demand, stage);
  }

  @Override
  public void skipStage(int stage) {
    milestones.pass(stage);
  }

  @Override
  public long least(long own) {
    String subject = "least/" + id();
    context.line().announce(subject, NUMBER, new Proposed(own));
    return context
        .line()
        .await(
            () ->
                context
                    .line()
                    .heard(subject, NUMBER)
                    .map(peers -> Math.min(own, peers.number))
                    .or(() -> Optional.of(own).filter(unused -> milestones.peerCommitted())),
            context.settings().timeout(),
            "it to begin statement " + booking.statement());
  }

  @Override
  public void commit() {
    if (isCommitted()) {
      return;
    }
    try {
      if (delivery != null) {
        delivery.finish(context.line()::check);
      }
      settle();
      context
          .line()
          .await(
              () -> Optional.of(true).filter(yes -> milestones.peerCommitted()),
              context.settings().timeout(),
              "it to finish statement " + booking.statement());
    } catch (RuntimeException e) {
      context.abort().accept(e);
      throw e;
    }
  }

  /** The ledger comes first: once the peer has heard, it may leave for good. */
  private void settle() {
    context.store().commit(booking.reservation());
    milestones.commit();
  }

  @Override
  public boolean isCommitted() {
    return context.store().isCommitted(booking.reservation());
  }
}
