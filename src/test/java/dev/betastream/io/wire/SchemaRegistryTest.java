package dev.betastream.io.wire;

import static dev.betastream.Models.model;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.betastream.FakeRegistry;
import dev.betastream.Models;
import dev.betastream.engine.ResultKind;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Rejection;
import io.apicurio.registry.resolver.client.RegistryClientFacade;
import io.apicurio.registry.resolver.client.RegistryVersionCoordinates;
import io.apicurio.registry.serde.avro.AvroKafkaDeserializer;
import io.apicurio.registry.serde.avro.AvroKafkaSerializer;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class SchemaRegistryTest {
  private static final String PLAIN =
      "{'type': 'record', 'name': 'R', 'fields': [{'name': 'y', 'type': 'int'}]}"
          .replace('\'', '"');

  private FakeRegistry server;

  @BeforeEach
  void start() throws IOException {
    server = new FakeRegistry();
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void readsBothFramingsAndWritersThatEvolve() throws Rejection {
    server.add("first", PLAIN);
    server.add(
        "Money",
        "{'type': 'record', 'name': 'Money', 'fields': [{'name': 'cents', 'type': {'type': 'bytes', 'logicalType': 'decimal', 'precision': 9, 'scale': 2}}]}"
            .replace('\'', '"'));
    server.add(
        "later",
        "{'type': 'record', 'name': 'R', 'fields': [{'name': 'cost', 'type': 'Money'}, {'name': 'y', 'type': ['null', 'long']}]}"
            .replace('\'', '"'),
        "Money");
    server.add("either", "[\"null\", \"R\"]", "later");
    RecordDecoder decoder = decoder("");

    assertThat(decoder.decode(new byte[] {0, 0, 0, 0, 1, 14}, null).get("y")).isEqualTo(7);
    byte[] guid = ByteBuffer.allocate(17).put((byte) 1).putLong(5).putLong(3).array();
    Fields later = decoder.decode(new byte[] {2, 125, 2, 14}, guid);
    assertThat(later.get("y")).isEqualTo(7L);
    assertThat(later.get("cost.cents")).isEqualTo(new BigDecimal("1.25"));
    assertThat(decoder.decode(new byte[] {0, 0, 0, 0, 4, 2, 2, 125, 0}, null).get("y")).isNull();
    assertThat(decoder.decode("{\"y\": 1}".getBytes(UTF_8), null).get("y")).isEqualTo("1");
    assertThatThrownBy(() -> decoder.decode(new byte[] {0, 0, 0, 0, 9, 14}, null))
        .hasMessage("the registry has no schema with id 9");
  }

  @Test
  void anAvroKeyNamesOneSeriesWhateverItsSchemaId() throws Rejection {
    server.add("a", "\"string\"");
    server.add("b", "{\"type\": \"string\"}");
    assertThat(decoder("").keyText(new byte[] {0, 0, 0, 0, 1, 2, 'k'}, null)).isEqualTo("k");
    assertThat(decoder("").keyText(new byte[] {0, 0, 0, 0, 2, 2, 'k'}, null)).isEqualTo("k");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 404, 429, 500, 503})
  void anOutageIsWaitedOutAndRejectsNothing(int status) throws Exception {
    server.add("first", PLAIN);
    server.failWith = status;
    Model model = modelWith("");
    SchemaRegistry registry = SchemaRegistry.of(model);
    FutureTask<Fields> reading =
        new FutureTask<>(
            () ->
                new RecordDecoder(model.input(), registry)
                    .decode(new byte[] {0, 0, 0, 0, 1, 14}, null));
    new Thread(reading).start();
    await().until(registry::isOut);
    assertThat(reading).isNotDone();
    server.failWith = 0;
    assertThat(reading.get().get("y")).isEqualTo(7);
    assertThat(registry.isOut()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ", username: me, password: secret | Basic bWU6c2VjcmV0",
        ", token: secret | Bearer secret"
      })
  void credentialsAreSentAndNeverShown(String keys, String header) throws Rejection {
    server.add("first", PLAIN);
    server.authorization = header;
    assertThat(decoder(keys).decode(new byte[] {0, 0, 0, 0, 1, 14}, null).get("y")).isEqualTo(7);
    assertThat(modelWith(keys).toString()).doesNotContain("secret", "bWU6");
  }

  @Test
  void anIncompatibleResultSchemaIsAnError() {
    server.failWith = 409;
    Model model = modelWith("");
    SpecificRecord estimate = Models.results(model, List.of("{'y': 1}")).get(0);
    assertThatThrownBy(() -> new ResultCodec(model, SchemaRegistry.of(model)).encode(estimate))
        .hasMessageContaining("refuses our schema for test.estimates");
  }

  @Test
  void aShortRecordCannotClaimTheHeap() {
    server.add(
        "nulls",
        "{'type': 'record', 'name': 'R', 'fields': [{'name': 'a', 'type': {'type': 'array', 'items': 'null'}}]}"
            .replace('\'', '"'));
    server.add(
        "text",
        "{'type': 'record', 'name': 'R', 'fields': [{'name': 'a', 'type': 'string'}]}"
            .replace('\'', '"'));
    for (byte id = 1; id <= 2; id++) {
      byte[] twoBillion = {
        0, 0, 0, 0, id, (byte) 0x80, (byte) 0xD0, (byte) 0xAC, (byte) 0xF3, 0x0E, 0
      };
      assertThatThrownBy(() -> decoder("").decode(twoBillion, null)).isInstanceOf(Rejection.class);
    }
  }

  @Test
  void apicuriosSerdesWriteWhatWeReadAndReadWhatWeWrite() throws Exception {
    // Its own client speaks another API, so it is given the registry's contents directly.
    RegistryClientFacade client =
        (RegistryClientFacade)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {RegistryClientFacade.class},
                (proxy, method, args) ->
                    switch (method.getName()) {
                      case "createSchema" -> {
                        long id = server.add((String) args[2], (String) args[6]);
                        yield RegistryVersionCoordinates.create(
                            id, id, "default", (String) args[2], "1");
                      }
                      case "getSchemaByContentId" ->
                          server
                              .entries
                              .get(((Long) args[0]).intValue() - 1)
                              .get("schema")
                              .asText();
                      default -> method.getReturnType() == List.class ? List.of() : null;
                    });
    Map<String, Object> settings = Map.of("apicurio.registry.auto-register", true);
    Model model = modelWith("");
    try (var serializer = new AvroKafkaSerializer<GenericRecord>(client);
        var deserializer = new AvroKafkaDeserializer<GenericRecord>(client)) {
      serializer.configure(settings, false);
      deserializer.configure(settings, false);
      GenericRecord record = new GenericData.Record(new Schema.Parser().parse(PLAIN));
      record.put("y", 7);
      assertThat(decoder("").decode(serializer.serialize("in", record), null).get("y"))
          .isEqualTo(7);

      SpecificRecord estimate = Models.results(model, List.of("{'y': 7}")).get(0);
      ResultCodec codec = new ResultCodec(model, SchemaRegistry.of(model));
      byte[] bytes = codec.encode(estimate);
      assertThat(deserializer.deserialize("test.estimates", bytes).get("observed")).isEqualTo(7.0);
      assertThat(codec.decode(ResultKind.ESTIMATES, bytes)).isEqualTo(estimate);
    }
  }

  private Model modelWith(String keys) {
    return model("formula: y ~ 1\nschema-registry: {url: '" + server.url() + "/'" + keys + "}");
  }

  private RecordDecoder decoder(String keys) {
    Model model = modelWith(keys);
    return new RecordDecoder(model.input(), SchemaRegistry.of(model));
  }
}
