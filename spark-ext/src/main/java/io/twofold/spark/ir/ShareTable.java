package io.twofold.spark.ir;

import io.twofold.spark.format.TableManifest;
import java.net.URI;

/**
 * This party's share of an owner's table.
 *
 * @param folder where it lies, as a URI
 */
public record ShareTable(TableManifest manifest, URI folder) {
  public String name() {
    return manifest.name();
  }

  public boolean hasMinGroup() {
    return manifest.minGroup() > 0;
  }
}
