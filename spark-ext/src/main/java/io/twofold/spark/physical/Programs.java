package io.twofold.spark.physical;

import io.twofold.protocols.circuit.Program;
import io.twofold.protocols.material.Supply;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stage's program for each supply. The one for a general stock is compiled when it is first
 * wanted.
 */
public final class Programs {
  private final Program shaped;
  private final Supplier<Program> compileGeneral;
  private @Nullable Program general;

  public Programs(Program shaped, Supplier<Program> compileGeneral) {
    this.shaped = shaped;
    this.compileGeneral = compileGeneral;
  }

  public Program of(Supply supply) {
    if (supply == Supply.SHAPED) {
      return shaped;
    }
    if (general == null) {
      general = compileGeneral.get();
    }
    return general;
  }
}
