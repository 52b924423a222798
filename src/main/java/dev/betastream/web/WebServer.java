package dev.betastream.web;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.PlainJson;
import dev.betastream.io.wire.RegistryException;
import dev.betastream.kafka.Service;
import dev.betastream.kafka.ServiceException;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import io.javalin.Javalin;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.util.JavalinException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Serves the dashboard, the JSON API, the probes and the metrics. Every route only reads. */
public final class WebServer implements AutoCloseable {
  private static final int LISTED = 200;
  private static final int MOST_LISTED = 10_000;

  private final Access access;
  private final TopicResultSource archive;
  private final Javalin server;

  public WebServer(Access access, int port, Service service, PrometheusMeterRegistry registry) {
    this.access = access;
    archive = new TopicResultSource(service.model(), service.cluster());
    Views views = new Views(service.model(), archive);
    Map<String, Handler> guarded =
        Map.of(
            "/",
                request ->
                    request
                        .header("X-Frame-Options", "DENY")
                        .contentType("text/html; charset=utf-8")
                        .result(Page.with(null)),
            "/page/overview", request -> json(request, views.overview(search(request), LISTED)),
            "/page/series",
                request -> json(request, views.series(series(request), request.queryParam("site"))),
            "/api/series",
                request ->
                    json(request, archive.catalogue().series(search(request), limit(request))),
            "/api/estimate", request -> latest(request, ResultKind.ESTIMATES),
            "/api/forecast", request -> latest(request, ResultKind.FORECASTS),
            "/api/alerts",
                request ->
                    json(
                        request,
                        archive.latest(
                            ResultKind.ALERTS, series(request), member(request), limit(request))));
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              guarded.forEach(
                  (path, handler) -> config.routes.get(path, request -> guard(request, handler)));
              config.routes.get(
                  "/metrics",
                  request ->
                      request
                          .contentType("text/plain; version=0.0.4; charset=utf-8")
                          .result(registry.scrape()));
              config.routes.get("/health", request -> probe(request, service.isHealthy(), service));
              config.routes.get(
                  "/health/live", request -> probe(request, service.isAlive(), service));
              config.routes.get(
                  "/health/ready", request -> probe(request, service.isReady(), service));
            });
    try {
      server.start(access.host(), port);
    } catch (JavalinException e) {
      throw new ServiceException("cannot serve HTTP on " + access.host() + ", port " + port, e);
    }
  }

  public String address() {
    return "http://"
        + (access.host().contains(":") ? "[" + access.host() + "]" : access.host())
        + ":"
        + server.port();
  }

  @Override
  public void close() {
    server.stop();
    archive.close();
  }

  private void guard(Context request, Handler handler) throws Exception {
    request.header("X-Content-Type-Options", "nosniff").header("Cache-Control", "no-store");
    if (!access.admits(request.header("Authorization"), request.header("Host"))) {
      if (access.token() == null) {
        fail(
            request,
            403,
            "ask for localhost, or set " + Access.TOKEN_VARIABLE + " to serve other names");
      } else {
        fail(
            request.header(
                "WWW-Authenticate", "Basic realm=\"Betastream: the token is the password\""),
            401,
            "the token is missing or wrong");
      }
      return;
    }
    try {
      handler.handle(request);
    } catch (ModelException e) {
      fail(request, 400, String.valueOf(e.getMessage()));
    } catch (KafkaException | ServiceException | RegistryException e) {
      fail(
          request.header("Retry-After", "5"),
          503,
          "the results cannot be read from Kafka just now");
    }
  }

  private void latest(Context request, ResultKind kind) {
    List<SpecificRecord> found = archive.latest(kind, series(request), member(request), 1);
    if (found.isEmpty()) {
      fail(request, 404, "none was found among the latest " + kind);
    } else {
      json(request, found.get(0));
    }
  }

  private static String series(Context request) {
    return Objects.requireNonNullElse(request.queryParam("series"), Model.ONLY_SERIES);
  }

  private static @Nullable String member(Context request) {
    return request.queryParam("site") == null
        ? request.queryParam("unit")
        : request.queryParam("site");
  }

  private static String search(Context request) {
    return Objects.requireNonNullElse(request.queryParam("search"), "");
  }

  private static int limit(Context request) {
    String limit =
        Objects.requireNonNullElse(request.queryParam("limit"), Integer.toString(LISTED));
    if (!limit.matches("[1-9]\\d{0,4}") || Integer.parseInt(limit) > MOST_LISTED) {
      throw new ModelException("limit must be from 1 to " + MOST_LISTED);
    }
    return Integer.parseInt(limit);
  }

  private static void probe(Context request, boolean up, Service service) {
    json(
        request.status(up ? 200 : 503),
        up
            ? Json.object("status", "up", "state", service.state())
            : Json.object("status", "down", "state", service.state(), "reason", service.problem()));
  }

  private static void fail(Context request, int status, String message) {
    json(request.status(status), Map.of("error", message));
  }

  private static void json(Context request, Object value) {
    request.contentType("application/json").result(PlainJson.toBytes(value));
  }
}
