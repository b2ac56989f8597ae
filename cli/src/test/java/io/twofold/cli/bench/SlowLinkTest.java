package io.twofold.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SlowLinkTest {
  @Test
  @Timeout(120)
  void bytesArriveWholeAndNoSoonerThanTheDelayEachWay() throws IOException {
    InetAddress here = InetAddress.getLoopbackAddress();
    byte[] message = new byte[3 << 20];
    new Random(1).nextBytes(message);
    try (ServerSocket listener = new ServerSocket(0, 1, here);
        SlowLink link = new SlowLink(Duration.ofMillis(100))) {
      link.relayTo(listener.getLocalPort());
      try (Socket client = new Socket(here, link.port())) {
        long start = System.nanoTime();
        client.getOutputStream().write(message);
        try (Socket server = listener.accept()) {
          server.getOutputStream().write(server.getInputStream().readNBytes(message.length));
        }
        assertThat(client.getInputStream().readAllBytes()).isEqualTo(message);
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(200_000_000);
      }
    }
  }
}
