package dev.betastream.io.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.text.UserText;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client of a Confluent-compatible schema registry. An outage says nothing of a record, so every
 * call waits it out. Thread-safe.
 */
public final class SchemaRegistry implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);
  private static final int SCHEMA_NOT_FOUND = 40403;
  private static final int MOST_CACHED = 2000;
  private static final int MOST_REFERENCES = 200;
  private static final int LARGEST_ANSWER = 8 << 20;

  private final Model.Registry settings;
  private final ObjectMapper json = new ObjectMapper();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final Cache<String, Schema> schemas =
      Caffeine.newBuilder().maximumSize(MOST_CACHED).build();
  private final RetryPolicy<Answer> untilAnswered =
      RetryPolicy.<Answer>builder()
          .handle(IOException.class)
          .withMaxRetries(-1)
          .withBackoff(FIRST_PAUSE, LONGEST_PAUSE)
          .build();
  private final Map<Thread, Future<Answer>> calls = new ConcurrentHashMap<>();
  private volatile boolean isClosed;
  private volatile boolean isOut;

  private record Answer(int status, JsonNode body) {
    String message() {
      return UserText.printable(body.path("message").asText("HTTP " + status));
    }
  }

  private SchemaRegistry(Model.Registry settings) {
    this.settings = settings;
  }

  /** Null if the model names none. */
  public static @Nullable SchemaRegistry of(Model model) {
    return model.registry() == null ? null : new SchemaRegistry(model.registry());
  }

  /** Whether the last call is still waiting for an answer. */
  public boolean isOut() {
    return isOut;
  }

  /** Ends every wait. */
  @Override
  public void close() {
    isClosed = true;
    calls.values().forEach(call -> call.cancel(true));
  }

  Schema byId(int id) throws Rejection {
    return schema("/schemas/ids/" + id, "id " + id);
  }

  Schema byGuid(UUID guid) throws Rejection {
    return schema("/schemas/guids/" + guid, "GUID " + guid);
  }

  /** The id of a schema as the values of a topic. */
  int register(String topic, Schema schema) {
    String body = json.createObjectNode().put("schema", schema.toString()).toString();
    Answer answer =
        call(
            "/subjects/" + encoded(topic + "-value") + "/versions",
            body,
            each -> each.status() == 409 || each.status() == 422);
    if (!answer.body().path("id").isInt()) {
      throw new RegistryException(
          "the schema registry refuses our schema for " + topic + ": " + answer.message());
    }
    return answer.body().get("id").asInt();
  }

  private Schema schema(String path, String name) throws Rejection {
    Schema known = schemas.getIfPresent(path);
    if (known != null) {
      return known;
    }
    Schema schema;
    try {
      schema = parse(fetch(path, name), new Schema.Parser(), new HashSet<>());
    } catch (AvroRuntimeException | IllegalArgumentException e) {
      throw new Rejection(
          Reason.UNREADABLE,
          "the registry's schema of " + name + " is not valid Avro: " + e.getMessage());
    }

    schemas.put(path, schema);
    return schema;
  }

  /** What a schema refers to must be known to the parser first. */
  private Schema parse(JsonNode entry, Schema.Parser parser, Set<String> met) throws Rejection {
    String type = entry.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      throw new Rejection(
          Reason.UNREADABLE,
          "its schema is " + type + ", and only Avro is read through a registry");
    }
    for (JsonNode reference : entry.path("references")) {
      String path =
          "/subjects/"
              + encoded(reference.path("subject").asText())
              + "/versions/"
              + reference.path("version").asInt();
      if (met.size() > MOST_REFERENCES) {
        throw new Rejection(
            Reason.TOO_LARGE, "its schema refers to over " + MOST_REFERENCES + " others");
      }
      if (met.add(path)) {
        parse(
            fetch(path + "?deleted=true", "reference " + reference.path("name").asText()),
            parser,
            met);
      }
    }
    return parser.setValidateDefaults(false).parse(entry.path("schema").asText());
  }

  /** A 404 without the registry's own code comes from a wrong address, which is waited out too. */
  private JsonNode fetch(String path, String name) throws Rejection {
    Answer answer =
        call(
            path,
            null,
            each ->
                each.status() == 404
                    && each.body().path("error_code").asInt() > 40400
                    && each.body().path("error_code").asInt() <= SCHEMA_NOT_FOUND);
    if (answer.status() != 200) {
      throw new Rejection(Reason.UNREADABLE, "the registry has no schema with " + name);
    }
    return answer.body();
  }

  /** The retries run on another thread, so that closing can end the wait without an interrupt. */
  private Answer call(String path, @Nullable String body, Predicate<Answer> isFinal) {
    CompletableFuture<Answer> call =
        Failsafe.with(untilAnswered).getAsync(() -> attempt(path, body, isFinal));
    calls.put(Thread.currentThread(), call);
    try {
      if (isClosed) {
        throw new CancellationException();
      }
      return call.get();
    } catch (CancellationException e) {
      throw new RegistryException("stopped while waiting for the schema registry");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RegistryException("interrupted while waiting for the schema registry");
    } catch (ExecutionException e) {
      throw new RegistryException("cannot ask the schema registry: " + e.getCause());
    } finally {
      call.cancel(true);
      calls.remove(Thread.currentThread());
    }
  }

  /** Throws if the call is to be tried again. An outage is logged as it begins and as it ends. */
  private Answer attempt(String path, @Nullable String body, Predicate<Answer> isFinal)
      throws IOException, InterruptedException {
    String fault;
    try {
      Answer answer = send(path, body);
      if ((answer.status() == 200 && answer.body().has(body == null ? "schema" : "id"))
          || isFinal.test(answer)) {
        if (isOut) {
          LOG.warn("The schema registry answers again.");
        }
        isOut = false;
        return answer;
      }
      fault =
          answer.status() == 401 || answer.status() == 403
              ? "it refuses our credentials"
              : "HTTP " + answer.status() + ", which is no answer to " + path;
    } catch (IOException e) {
      fault = e.toString();
    }
    if (!isOut) {
      LOG.warn(
          "Waiting for the schema registry at {}: {}. No record is lost or rejected meanwhile.",
          settings,
          fault);
    }
    isOut = true;
    throw new IOException(fault);
  }

  private Answer send(String path, @Nullable String body) throws IOException, InterruptedException {
    String type = "application/vnd.schemaregistry.v1+json";
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(settings.url() + path))
            .timeout(TIMEOUT)
            .header("Accept", type + ", application/json");
    if (body != null) {
      request.header("Content-Type", type).POST(HttpRequest.BodyPublishers.ofString(body));
    }
    if (settings.authorization() != null) {
      request.header("Authorization", settings.authorization());
    }
    HttpResponse<InputStream> response =
        http.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    try (InputStream in = response.body()) {
      return new Answer(response.statusCode(), json.readTree(in.readNBytes(LARGEST_ANSWER)));
    } catch (JsonProcessingException e) {
      return new Answer(response.statusCode(), json.createObjectNode());
    }
  }

  private static String encoded(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }
}
