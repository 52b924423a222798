package dev.betastream;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** A small schema registry on loopback that follows Confluent's API, and can be made to fail. */
public final class FakeRegistry implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  public final List<JsonNode> entries = new CopyOnWriteArrayList<>();
  public volatile int failWith;
  public volatile String authorization;
  private final Map<String, Integer> estimators = new ConcurrentHashMap<>();
  private final HttpServer server;

  public FakeRegistry() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Gives the id, from one up. A schema's GUID ends in its id. */
  public synchronized int add(String subject, String schema, String... referredSubjects) {
    entries.add(
        JSON.valueToTree(
            Map.of(
                "schema",
                schema,
                "references",
                Stream.of(referredSubjects)
                    .map(name -> Map.of("name", name, "subject", name, "version", 1))
                    .toList())));
    estimators.put(subject, entries.size());
    return entries.size();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String[] path = exchange.getRequestURI().getPath().split("/", -1);
    if (failWith != 0
        || !Objects.equals(authorization, exchange.getRequestHeaders().getFirst("Authorization"))) {
      send(
          exchange,
          failWith == 0 ? 401 : failWith,
          Map.of("error_code", failWith, "message", "no"));
    } else if (exchange.getRequestMethod().equals("POST")) {
      send(
          exchange,
          200,
          Map.of(
              "id", add(path[2], JSON.readTree(exchange.getRequestBody()).get("schema").asText())));
    } else {
      long id =
          switch (path[1].equals("subjects") ? "subject" : path[2]) {
            case "subject" -> estimators.getOrDefault(path[2], 0);
            case "guids" -> UUID.fromString(path[3]).getLeastSignificantBits();
            default -> Long.parseLong(path[3]);
          };
      boolean known = id >= 1 && id <= entries.size();
      send(
          exchange,
          known ? 200 : 404,
          known
              ? entries.get((int) id - 1)
              : Map.of("error_code", 40403, "message", "Schema not found"));
    }
  }

  private static void send(HttpExchange exchange, int status, Object body) throws IOException {
    byte[] bytes = JSON.writeValueAsBytes(body);
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
    exchange.close();
  }
}
