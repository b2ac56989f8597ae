package io.twofold.protocols.circuit;

import io.twofold.protocols.Party;
import io.twofold.protocols.ring.Limbs;
import io.twofold.protocols.ring.RunSums;

/** Local sums over runs of rows; see {@link Op#inRunsOf}. */
public sealed interface TotalOp extends LocalOp {
  TotalOp OF_VALUES = new OfValues(RunSums.WHOLE);
  TotalOp OF_PRODUCTS = new OfProducts(RunSums.WHOLE);

  /** Of one input. */
  record OfValues(int span) implements TotalOp {
    @Override
    public Op inRunsOf(int rows) {
      return new OfValues(rows);
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return RunSums.of(in[0], span, width);
    }
  }

  /** Of the products of the party's own values on two inputs. */
  record OfProducts(int span) implements TotalOp {
    @Override
    public Op inRunsOf(int rows) {
      return new OfProducts(rows);
    }

    @Override
    public Limbs apply(Party party, int rows, int width, Limbs[] in) {
      return RunSums.ofProducts(in[0], in[1], rows, span, width);
    }
  }
}
