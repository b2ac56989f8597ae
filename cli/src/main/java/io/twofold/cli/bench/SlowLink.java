package io.twofold.cli.bench;

import io.twofold.protocols.Failure;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.IOUtils;

/** A relay on 127.0.0.1 that delays every byte, in each direction, and limits no rate. */
public final class SlowLink implements AutoCloseable {
  private static final int PIECE_BYTES = 1 << 18;

  private final ServerSocket listener;
  private final long delayNanos;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();

  /** The bytes of one read, or none at the end of the stream. */
  private record Piece(long dueAt, ByteBuffer bytes) {}

  private interface Transfer {
    void run() throws IOException, InterruptedException;
  }

  /** Listens at once, so that the server behind it can be told its address. */
  public SlowLink(Duration delay) {
    delayNanos = delay.toNanos();
    try {
      listener = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new Failure("Could not listen on 127.0.0.1.", "Check the loopback interface.", e);
    }
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** Starts to pass connections on to a port of 127.0.0.1. */
  public void relayTo(int port) {
    spawn(
        () -> {
          while (true) {
            Socket client = listener.accept();
            open.add(client);
            Socket server = new Socket(InetAddress.getLoopbackAddress(), port);
            open.add(server);
            relay(client, server);
            relay(server, client);
          }
        },
        listener);
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(listener);
    open.forEach(IOUtils::closeQuietly);
    threads.shutdownNow();
  }

  private void relay(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    BlockingQueue<Piece> underWay = new LinkedBlockingQueue<>();
    spawn(() -> receive(from, underWay), () -> underWay.add(piece(new byte[0])));
    spawn(() -> deliver(underWay, to), to);
  }

  private void receive(Socket from, BlockingQueue<Piece> underWay) throws IOException {
    InputStream in = from.getInputStream();
    byte[] buffer = new byte[PIECE_BYTES];
    for (int read = in.read(buffer); read > 0; read = in.read(buffer)) {
      underWay.add(piece(Arrays.copyOf(buffer, read)));
    }
  }

  private static void deliver(BlockingQueue<Piece> underWay, Socket to)
      throws IOException, InterruptedException {
    WritableByteChannel out = Channels.newChannel(to.getOutputStream());
    for (Piece piece = underWay.take(); piece.bytes().hasRemaining(); piece = underWay.take()) {
      while (piece.dueAt() - System.nanoTime() > 0) {
        LockSupport.parkNanos(piece.dueAt() - System.nanoTime());
      }
      out.write(piece.bytes());
    }
  }

  private Piece piece(byte[] bytes) {
    return new Piece(System.nanoTime() + delayNanos, ByteBuffer.wrap(bytes));
  }

  /** An error only ends the transfer; the two ends see a closed connection, as on a network. */
  private void spawn(Transfer transfer, Closeable atEnd) {
    threads.execute(
        () -> {
          try (atEnd) {
            transfer.run();
          } catch (IOException | InterruptedException ended) {
            Thread.currentThread().interrupt();
          }
        });
  }
}
