package dev.betastream.api;

import static org.apache.avro.SchemaCompatibility.checkReaderWriterCompatibility;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.betastream.Models;
import dev.betastream.Released;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ResultCodec;
import dev.betastream.kinds.ModelKinds;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.RandomData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Programs that were written against a release still compile and run, and its records still open.
 */
class ReleasedLibraryTest {
  @Test
  void everyReleasedSignatureIsStillThere() throws IOException {
    Released.requireStillOffered(
        "api.txt",
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.betastream.api", "dev.betastream.records")
                .stream()
                .map(JavaClass::reflect)
                .filter(type -> Modifier.isPublic(type.getModifiers()))
                .flatMap(ReleasedLibraryTest::signatures)
                .map(
                    line ->
                        line.replaceAll(
                            "(java\\.(lang|util)|dev\\.betastream\\.records)\\.(?=[A-Z])", ""))
                .toList());
  }

  static List<Path> releasedSchemas() throws IOException {
    try (Stream<Path> files = Files.list(Released.FOLDER.resolve("schemas"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releasedSchemas")
  void aSchemaAndItsReleasedFormReadEachOther(Path file) throws IOException {
    Schema released = new Schema.Parser().parse(file.toFile());
    Schema now =
        new Schema.Parser().parse(Path.of("schemas", released.getName() + ".avsc").toFile());

    assertThat(checkReaderWriterCompatibility(now, released).getResult().getIncompatibilities())
        .isEmpty();
    assertThat(checkReaderWriterCompatibility(released, now).getResult().getIncompatibilities())
        .isEmpty();
    assertThat(fieldPaths(now, "").toList()).containsAll(fieldPaths(released, "").toList());
  }

  /** Single-object encoding names its schema by a fingerprint, which any new field changes. */
  @ParameterizedTest
  @EnumSource(ResultKind.class)
  void whatAReleaseWroteToAResultTopicStillDecodes(ResultKind kind) throws IOException {
    Schema released =
        new Schema.Parser()
            .parse(
                Released.FOLDER.resolve("schemas/" + kind.schema().getName() + ".avsc").toFile());
    GenericRecord written = (GenericRecord) new RandomData(released, 1, 1).iterator().next();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new BinaryMessageEncoder<GenericRecord>(new GenericData(), released).encode(written, bytes);

    SpecificRecord read =
        new ResultCodec(Models.model("formula: y ~ 1"), null).decode(kind, bytes.toByteArray());

    assertThat(read.get(kind.schema().getField("model").pos()))
        .hasToString(written.get("model").toString());
  }

  static List<String> releasedModels() throws IOException {
    return List.of(
        Files.readString(Released.FOLDER.resolve("models/models.yaml")).split("(?m)^---$"));
  }

  @ParameterizedTest
  @MethodSource("releasedModels")
  void everyReleasedModelKeyIsStillRead(String yaml) {
    assertThat(
            ModelKinds.MODEL_FILE
                .parse(yaml, "released", Released.FOLDER.resolve("models"), Map.of("PASSWORD", "x"))
                .name())
        .isIn("a", "every-key");
  }

  @Test
  void theProcessorKeepsTheNameOfItsStore() {
    assertThat(Betastream.parse("{name: m, formula: y ~ 1}").processor().stores())
        .extracting(store -> store.name())
        .containsExactly("betastream-m");
  }

  private static Stream<String> signatures(Class<?> type) {
    List<String> lines = new ArrayList<>(List.of(type.toGenericString()));
    for (Class<?> ancestor = type; ancestor != null; ancestor = ancestor.getSuperclass()) {
      Stream.concat(Stream.of(ancestor), Stream.of(ancestor.getInterfaces()))
          .filter(parent -> parent.getName().startsWith("org.apache.avro"))
          .forEach(parent -> lines.add(type.getName() + " is " + parent.getName()));
    }
    Stream.of(type.getConstructors()).map(Constructor::toGenericString).forEach(lines::add);
    Stream.of(type.getFields())
        .filter(field -> field.getDeclaringClass() == type)
        .map(Field::toGenericString)
        .forEach(lines::add);
    Stream.of(type.getMethods())
        .filter(method -> method.getDeclaringClass() == type && !method.isSynthetic())
        .map(Method::toGenericString)
        .forEach(lines::add);
    return lines.stream();
  }

  /** Each field with its position, since programs may call get(int). */
  private static Stream<String> fieldPaths(Schema schema, String path) {
    return switch (schema.getType()) {
      case RECORD ->
          schema.getFields().stream()
              .flatMap(
                  field ->
                      fieldPaths(field.schema(), path + "/" + field.pos() + ":" + field.name()));
      case UNION -> schema.getTypes().stream().flatMap(branch -> fieldPaths(branch, path));
      case ARRAY -> fieldPaths(schema.getElementType(), path);
      default -> Stream.of(path);
    };
  }
}
