package io.twofold.protocols.kit;

import io.twofold.protocols.Channel;
import io.twofold.protocols.Party;
import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Dealer;
import io.twofold.protocols.material.Material;
import io.twofold.protocols.material.PreprocessingSpec;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.material.SeededMaterial;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import java.math.BigInteger;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Both parties' runs of a program on one batch, in two threads, with all that each one saw. */
public record Execution(View first, View second) {
  /**
   * What a party holds at the end: its inputs, material, incoming messages by round, and outputs.
   */
  public record View(
      Map<String, Limbs> inputs,
      Material material,
      SortedMap<Integer, byte[]> received,
      Map<String, Limbs> outputs) {}

  public static Execution of(Program program, int rows, Shares inputs, Random random) {
    return of(program, rows, inputs, random, UnaryOperator.identity());
  }

  /** As above, with each party's material passed through {@code fault} first. */
  public static Execution of(
      Program program, int rows, Shares inputs, Random random, UnaryOperator<Material> fault) {
    PreprocessingSpec recipe = program.recipe();
    Seed seed1 = seed(random);
    Seed seed2 = seed(random);
    byte[] stored = Dealer.corrections(recipe, rows, seed1, seed2, Party.TWO);
    Material one = fault.apply(SeededMaterial.derived(recipe, rows, seed1));
    Material two = fault.apply(SeededMaterial.stored(recipe, rows, seed2, stored));
    Map<String, CompletableFuture<byte[]>> wire = new ConcurrentHashMap<>();
    CompletableFuture<View> second =
        CompletableFuture.supplyAsync(
            () -> run(program, Party.TWO, rows, inputs.second(), two, wire),
            task -> new Thread(task).start());
    View first = run(program, Party.ONE, rows, inputs.first(), one, wire);
    return new Execution(first, second.join());
  }

  private static View run(
      Program program,
      Party party,
      int rows,
      Map<String, Limbs> inputs,
      Material material,
      Map<String, CompletableFuture<byte[]>> wire) {
    SortedMap<Integer, byte[]> received = new ConcurrentSkipListMap<>();
    Channel channel =
        new Channel() {
          @Override
          public void send(int round, byte[] message) {
            slot(party.other(), round).complete(message);
          }

          @Override
          public byte[] receive(int round, int length) {
            byte[] message = slot(party, round).orTimeout(60, TimeUnit.SECONDS).join();
            if (message.length != length) {
              throw new AssertionError("Round " + round + " has not the predicted length");
            }
            received.put(round, message);
            return message;
          }

          private CompletableFuture<byte[]> slot(Party to, int round) {
            return wire.computeIfAbsent(to + "/" + round, key -> new CompletableFuture<>());
          }
        };
    Map<String, Limbs> outputs = program.run(party, rows, inputs, channel, material);
    return new View(inputs, material, received, outputs);
  }

  public static Seed seed(Random random) {
    byte[] key = new byte[Seed.BYTES];
    random.nextBytes(key);
    return Seed.of(key);
  }

  public View of(Party party) {
    return party == Party.ONE ? first : second;
  }

  /** An additively shared output. */
  public BigInteger sum(String field, int row, int bits) {
    BigInteger total =
        first
            .outputs
            .get(field)
            .unsigned(row, bits)
            .add(second.outputs.get(field).unsigned(row, bits));
    return Limbs.filled(1, total, bits).signed(0, bits);
  }

  /** An output that is shared under XOR. */
  public BigInteger xor(String field, int row, int bits) {
    return Bitwise.xor(
            first.outputs.get(field).slice(row, row + 1),
            second.outputs.get(field).slice(row, row + 1),
            bits)
        .unsigned(0, bits);
  }

  /** How many rounds the channel carried. */
  public int rounds() {
    return 1
        + Math.max(
            first.received.isEmpty() ? -1 : first.received.lastKey(),
            second.received.isEmpty() ? -1 : second.received.lastKey());
  }

  /** How many bytes the channel carried, in both directions. */
  public long bytes() {
    return first.received.values().stream().mapToLong(message -> message.length).sum()
        + second.received.values().stream().mapToLong(message -> message.length).sum();
  }
}
