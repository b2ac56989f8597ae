package io.twofold.spark.ir;

import java.net.URI;
import io.twofold.spark.format.TableManifest;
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
