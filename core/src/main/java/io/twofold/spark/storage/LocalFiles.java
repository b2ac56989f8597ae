package io.twofold.spark.storage;

import java.io.IOException;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.UUID;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes to a local disk or a mount. The bytes are synced under a draft name before the file gets
 * its own, so a power cut leaves the whole file or none.
 */
record LocalFiles(Linker linker, boolean synced, @Nullable PendingSyncs pending)
    implements Serializable {
  static final LocalFiles SYSTEM = new LocalFiles(Files::createLink);

  private static final Logger LOG = LoggerFactory.getLogger(LocalFiles.class);
  private static final FileAttribute<?> PRIVATE =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

  LocalFiles(Linker linker) {
    this(linker, true, null);
  }

  /** Makes a hard link, as {@link Files#createLink} does. */
  interface Linker extends Serializable {
    void link(Path link, Path existing) throws IOException;
  }

  /** How an attempt to create a file by a hard link ended. */
  enum Linking {
    CREATED,
    TAKEN,
    UNSUPPORTED
  }

  void write(Path file, Storage.Content content) throws IOException {
    try (Draft draft = draftBeside(file)) {
      draft.fill(content, synced);
      Files.move(draft.path(), file, StandardCopyOption.ATOMIC_MOVE);
    }
    syncFolderOf(file);
    if (pending != null) {
      pending.add(file);
    }
  }

  /** A link never replaces a file, so of several callers exactly one creates it. */
  Linking link(Path file, byte[] bytes) throws IOException {
    try (Draft draft = draftBeside(file)) {
      draft.fill(out -> out.write(bytes), synced);
      try {
        linker.link(file, draft.path());
      } catch (FileAlreadyExistsException taken) {
        return Linking.TAKEN;
      } catch (IOException | UnsupportedOperationException e) {
        // Mounts differ in the error that they give: EPERM, ENOTSUP, ENOSYS or EIO.
        LOG.debug("No hard link could be made at {}", file, e);
        return Linking.UNSUPPORTED;
      }
    }
    syncFolderOf(file);
    return Linking.CREATED;
  }

  private void makeFolder(Path folder) throws IOException {
    Path parent = folder.getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      makeFolder(parent);
      Files.createDirectories(folder);
      syncFolderOf(folder);
    }
  }

  /** Makes a new name durable. */
  private void syncFolderOf(Path file) throws IOException {
    if (synced) {
      syncFolder(folderOf(file));
    }
  }

  /** Many network and FUSE mounts have no call for that. */
  static void syncFolder(Path folder) {
    try (FileChannel entries = FileChannel.open(folder)) {
      entries.force(true);
    } catch (IOException e) {
      LOG.debug("The folder {} could not be synced", folder, e);
    }
  }

  private static Path folderOf(Path file) throws IOException {
    Path folder = file.getParent();
    if (folder == null) {
      throw new IOException("it is the root folder");
    }
    return folder;
  }

  private Draft draftBeside(Path file) throws IOException {
    Path folder = folderOf(file);
    makeFolder(folder);
    return new Draft(folder.resolve("." + UUID.randomUUID() + ".draft"));
  }

  /** A hidden file of mode 600, which is deleted unless it was renamed. */
  private record Draft(Path path) implements AutoCloseable {
    /** In one go, since a mount of an object store cannot open a file for writing twice. */
    void fill(Storage.Content content, boolean synced) throws IOException {
      try (FileChannel channel =
          FileChannel.open(
              path, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), PRIVATE)) {
        content.writeTo(CloseShieldOutputStream.wrap(Channels.newOutputStream(channel)));
        if (synced) {
          channel.force(false);
        }
      }
    }

    @Override
    public void close() throws IOException {
      Files.deleteIfExists(path);
    }
  }
}
