package io.twofold.protocols.circuit;

import io.twofold.protocols.material.Correction;
import io.twofold.protocols.material.Mask;
import io.twofold.protocols.material.Recipe;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Settles each wire's width and each gate's round, and lists the material that they use. */
final class Compiler {
  private final Circuit circuit;
  private final List<Wire> wires;
  private final int[] width;
  private final int[] round;
  private final int[] slot;
  private final int[] material;
  private final List<Mask> masks = new ArrayList<>();
  private final List<Correction> corrections = new ArrayList<>();

  Compiler(Circuit circuit) {
    this.circuit = circuit;
    wires = circuit.wires;
    width = new int[wires.size()];
    round = new int[wires.size()];
    slot = new int[wires.size()];
    material = new int[wires.size()];
  }

  Program compile() {
    settleWidths();
    List<Wire> live = new ArrayList<>(wires.stream().filter(w -> width[w.id] > 0).toList());
    int rounds = settleRounds(live);
    live.sort(Comparator.comparingInt(wire -> round[wire.id]));
    List<Instruction> instructions = new ArrayList<>();
    for (Wire wire : live) {
      slot[wire.id] = instructions.size();
      material[wire.id] = listMaterial(wire);
      int[] inputs = new int[wire.gate.inputs().size()];
      Arrays.setAll(
          inputs, i -> need(wire, i) > 0 ? slot[wire.gate.inputs().get(i).id] : Instruction.UNUSED);
      instructions.add(
          new Instruction(wire.gate, width[wire.id], inputs, round[wire.id], material[wire.id]));
    }
    Map<String, Program.Output> outputs = new LinkedHashMap<>();
    circuit.outputs.forEach(
        (field, out) -> outputs.put(field, new Program.Output(slot[out.wire().id], out.bits())));
    return new Program(instructions, outputs, new Recipe(masks, corrections), rounds);
  }

  private int need(Wire wire, int input) {
    return wire.gate.op().need(input, width[wire.id]);
  }

  /** Backwards from the outputs. A wire of which no bit is needed is dead. */
  private void settleWidths() {
    for (Circuit.Output output : circuit.outputs.values()) {
      width[output.wire().id] = Math.max(width[output.wire().id], output.bits());
    }
    for (int id = wires.size() - 1; id >= 0; id--) {
      List<Wire> inputs = wires.get(id).gate.inputs();
      for (int i = 0; i < inputs.size() && width[id] > 0; i++) {
        width[inputs.get(i).id] = Math.max(width[inputs.get(i).id], need(wires.get(id), i));
      }
    }
  }

  /**
   * Every message goes as early as it can. So does a product, which frees its factors; other local
   * work waits until it is needed, which keeps few values in memory.
   */
  private int settleRounds(List<Wire> live) {
    int[] ready = new int[wires.size()];
    int rounds = 0;
    for (Wire wire : live) {
      for (int i = 0; i < wire.gate.inputs().size(); i++) {
        if (need(wire, i) > 0) {
          ready[wire.id] = Math.max(ready[wire.id], ready[wire.gate.inputs().get(i).id]);
        }
      }
      ready[wire.id] += wire.gate.op() instanceof Source.Send ? 1 : 0;
      rounds = Math.max(rounds, ready[wire.id]);
    }
    Arrays.fill(round, rounds);
    for (int at = live.size() - 1; at >= 0; at--) {
      Wire wire = live.get(at);
      if (wire.gate.op() instanceof Source.Send) {
        round[wire.id] = ready[wire.id] - 1;
      } else if (wire.gate.op() instanceof ProductOp) {
        round[wire.id] = ready[wire.id];
      }
      for (int i = 0; i < wire.gate.inputs().size(); i++) {
        int input = wire.gate.inputs().get(i).id;
        if (need(wire, i) > 0) {
          round[input] = Math.min(round[input], round[wire.id]);
        }
      }
    }
    return rounds;
  }

  private int listMaterial(Wire wire) {
    Op op = wire.gate.op();
    if (op instanceof Source.Draw draw) {
      masks.add(draw.mask());
      return masks.size() - 1;
    }
    if (op instanceof Source.Send send && send.masked()) {
      Mask.Law law = wire.gate.bitColumn() ? Mask.Law.BIT : Mask.Law.UNIFORM;
      masks.add(new Mask(send.owner(), law, need(wire, 0)));
      return masks.size() - 1;
    }
    if (op instanceof ProductOp product) {
      List<Wire> inputs = wire.gate.inputs();
      List<Correction.Product> products = new ArrayList<>();
      for (int i = 0; i < inputs.size(); i += ProductOp.INPUTS) {
        products.add(
            new Correction.Product(
                material[inputs.get(i + ProductOp.SENT_U).id],
                material[inputs.get(i + ProductOp.SENT_V).id]));
      }
      int bits = product.correctionBits(width[wire.id]);
      corrections.add(new Correction(product.ring(), bits, products, product.total()));
      return corrections.size() - 1;
    }
    return Instruction.UNUSED;
  }
}
