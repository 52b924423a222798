package dev.betastream.web;

import dev.betastream.streams.Service;
import dev.betastream.streams.ServiceException;
import io.javalin.Javalin;
import io.javalin.util.JavalinException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;

/** Serves {@code /metrics} and {@code /health} on loopback. */
public final class WebServer implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final Javalin server;

  public WebServer(int port, Service service, PrometheusMeterRegistry registry) {
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.routes.get(
                  "/metrics",
                  request ->
                      request
                          .contentType("text/plain; version=0.0.4; charset=utf-8")
                          .result(registry.scrape()));
              config.routes.get(
                  "/health",
                  request -> {
                    boolean healthy = service.isHealthy();
                    request
                        .status(healthy ? 200 : 503)
                        .contentType("application/json")
                        .result(
                            "{\"status\":\"%s\",\"state\":\"%s\"}%n"
                                .formatted(healthy ? "up" : "down", service.state()));
                  });
            });
    try {
      server.start(HOST, port);
    } catch (JavalinException e) {
      throw new ServiceException("cannot serve HTTP on port " + port, e);
    }
  }

  public String address() {
    return "http://" + HOST + ":" + server.port();
  }

  @Override
  public void close() {
    server.stop();
  }
}
