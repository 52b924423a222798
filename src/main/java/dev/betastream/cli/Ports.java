package dev.betastream.cli;

import dev.betastream.kafka.ServiceException;
import dev.betastream.model.limits.ModelException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.jspecify.annotations.Nullable;

/** Chooses loopback ports, and says plainly when one is taken. */
final class Ports {
  private Ports() {}

  /**
   * The port to listen on, where zero asks for any.
   *
   * @param flexible whether any port will do when none was asked for and the usual one is taken
   */
  static int choose(@Nullable Integer asked, int usual, boolean flexible, String flag) {
    int port = asked == null ? usual : asked;
    if (port < 0 || port > 65_535) {
      throw new ModelException(flag + " must lie between 0 and 65535");
    }
    try {
      return probe(port);
    } catch (IOException e) {
      if (asked == null && flexible) {
        return any();
      }
      throw new ServiceException(
          "port " + port + " is not free; choose another with " + flag + " (0 picks one)");
    }
  }

  static int any() {
    try {
      return probe(0);
    } catch (IOException e) {
      throw new ServiceException("no port is free", e);
    }
  }

  private static int probe(int port) throws IOException {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
