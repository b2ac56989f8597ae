package io.twofold.cli.launch;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** A temporary folder that only its owner can enter. */
public record Scratch(Path root) implements AutoCloseable {
  private static final int ATTEMPTS = 5;

  public static Scratch create() {
    try {
      return new Scratch(Files.createTempDirectory("twofold-"));
    } catch (IOException e) {
      throw new Failure(
          "Could not make a temporary folder: " + e + ".", "Set TMPDIR to a writable folder.", e);
    }
  }

  public String path(String name) {
    return root.resolve(name).toString();
  }

  /** It tries again, since a thread that is being stopped may still add a file. */
  @Override
  public void close() {
    for (int attempt = 0; attempt < ATTEMPTS && Files.exists(root); attempt++) {
      FileUtils.deleteQuietly(root.toFile());
    }
    if (Files.exists(root)) {
      throw new Failure("Could not remove " + root + ".", "Remove it; it may hold both shares.");
    }
  }
}
