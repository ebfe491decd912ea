package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.CANDIDATE;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.findings;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static dev.hrrs.diff.Instances.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.TextFormat;
import com.google.protobuf.UnknownFieldSet;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.diff.Instances.Site;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProtobufTest {

  private static final String CALL = "POST /shop.Orders/Get";

  private static UnknownFieldSet.Field number(long value) {
    return UnknownFieldSet.Field.newBuilder().addVarint(value).build();
  }

  private static UnknownFieldSet.Field bytes(ByteString value) {
    return UnknownFieldSet.Field.newBuilder().addLengthDelimited(value).build();
  }

  /** An order with a random id, and a line that has one too beside its price. */
  private static Site orders(String type) {
    return (instance, target, time) -> {
      UnknownFieldSet.Field id = bytes(ByteString.copyFromUtf8(UUID.randomUUID().toString()));
      ByteString line =
          UnknownFieldSet.newBuilder()
              .addField(1, id)
              .addField(2, number(instance == CANDIDATE ? 99 : 10))
              .build()
              .toByteString();
      byte[] order =
          UnknownFieldSet.newBuilder()
              .addField(1, id)
              .addField(3, bytes(line))
              .build()
              .toByteArray();
      byte[] body =
          type.contains("grpc")
              ? ByteBuffer.allocate(5 + order.length)
                  .put((byte) 0)
                  .putInt(order.length)
                  .put(order)
                  .array()
              : order;
      return ok(new String(body, ISO_8859_1), "Content-Type: " + type);
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"application/grpc", "application/grpc-web+proto", "application/x-protobuf"})
  void fieldsAreComparedByNumber(String type) throws IOException {
    assertThat(findings(diff(orders(type), CALL))).containsExactly("$.3.2 value 10 > 99");
  }

  @Test
  void descriptorsNameThem(@TempDir Path directory) throws IOException {
    Path file =
        Files.write(
            directory.resolve("shop.pb"),
            TextFormat.parse(
                    """
                    file { name: "shop.proto" package: "shop" syntax: "proto3"
                      message_type { name: "Line" field { name: "id" number: 1 type: TYPE_STRING } field { name: "price" number: 2 type: TYPE_INT32 } }
                      message_type { name: "Order" field { name: "id" number: 1 type: TYPE_STRING }
                        field { name: "lines" number: 3 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".shop.Line" } }
                      service { name: "Orders" method { name: "Get" input_type: ".shop.Order" output_type: ".shop.Order" } } }
                    """,
                    FileDescriptorSet.class)
                .toByteArray());
    Site site = orders("application/grpc");
    try (ScriptedServer old = instance(site, 0);
        ScriptedServer changed = instance(site, CANDIDATE)) {
      DiffSummary summary =
          Diff.of(changed.url())
              .baseline(old.url())
              .baseline(old.url())
              .descriptors(file)
              .run(
                  () ->
                      HttpRequestRecordReader.of(
                          List.of(request(CALL), request("POST /shop.Orders/Other"))));

      assertThat(findings(summary))
          .containsExactly("$.lines[*].price value 10 > 99", "$.3.2 value 10 > 99");
      assertThat(summary.warnings()).singleElement().asString().contains("compared by number");
    }
  }

  @Test
  void aSourceFileIsNoDescriptorSet(@TempDir Path directory) throws IOException {
    Path file = Files.writeString(directory.resolve("shop.proto"), "syntax = \"proto3\";");

    assertThatThrownBy(() -> Diff.of("localhost:1").descriptors(file))
        .hasMessageContainingAll("shop.proto", "--descriptor_set_out");
  }

  @Test
  void nestingOfAnyDepthIsCompared() throws IOException {
    ByteString nested = ByteString.EMPTY;
    for (int depth = 0; depth < 4000; depth++) {
      nested = UnknownFieldSet.newBuilder().addField(1, bytes(nested)).build().toByteString();
    }
    String deep = nested.toString(ISO_8859_1);

    assertThat(
            diff(
                    (instance, target, time) ->
                        ok(
                            "\20\1" + (instance == CANDIDATE ? "" : deep),
                            "Content-Type: application/x-protobuf"),
                    CALL)
                .findings())
        .extracting(Finding::path, Finding::kind)
        .containsExactly(tuple("$.1", "missing"));
  }
}
