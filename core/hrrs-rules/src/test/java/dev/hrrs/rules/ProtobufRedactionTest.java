package dev.hrrs.rules;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.ContentCodings;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Protobuf's own library reads what redaction leaves of a message. */
class ProtobufRedactionTest {
  private static final String SCHEMA =
      """
      name: "shop.proto" package: "shop" syntax: "proto3"
      message_type { name: "Login"
        field { name: "user" number: 1 type: TYPE_MESSAGE type_name: ".shop.User" }
        field { name: "password" number: 2 type: TYPE_STRING }
        field { name: "pin" number: 3 type: TYPE_INT32 }
        field { name: "sizes" number: 4 type: TYPE_INT32 label: LABEL_REPEATED }
        field { name: "labels" number: 5 type: TYPE_MESSAGE type_name: ".shop.Login.LabelsEntry" label: LABEL_REPEATED }
        nested_type { name: "LabelsEntry" options { map_entry: true }
          field { name: "key" number: 1 type: TYPE_STRING }
          field { name: "value" number: 2 type: TYPE_STRING } } }
      message_type { name: "User" field { name: "note" number: 4 type: TYPE_STRING } }
      service { name: "Door" method { name: "Open" input_type: ".shop.Login" output_type: ".shop.User" } }
      """;
  private static final String LOGIN =
      """
      user { note: "please write to ann@shop.test as soon as you can" } password: "sesame" pin: 4321
      sizes: [1, 300] labels { key: "api_token" value: "abc" }
      """;

  @TempDir Path directory;

  private String redacted(boolean withDescriptors, boolean compressed) throws Exception {
    FileDescriptorProto schema = TextFormat.parse(SCHEMA, FileDescriptorProto.class);
    Path file =
        Files.write(
            directory.resolve("set"),
            FileDescriptorSet.newBuilder().addFile(schema).build().toByteArray());
    Message.Builder login =
        DynamicMessage.newBuilder(
            FileDescriptor.buildFrom(schema, new FileDescriptor[0]).findMessageTypeByName("Login"));
    TextFormat.merge(LOGIN, login);
    byte[] message = login.build().toByteArray();
    message =
        compressed
            ? ContentCodings.encode(Headers.of("Content-Encoding", "gzip"), message).bytes()
            : message;
    byte[] frame =
        ByteBuffer.allocate(5 + message.length)
            .put((byte) (compressed ? 1 : 0))
            .putInt(message.length)
            .put(message)
            .array();
    Rules rules =
        withDescriptors
            ? Samples.rules("redact credentials,pii", "descriptors " + file)
            : Samples.rules("redact credentials,pii");

    byte[] sent =
        rules
            .redact(
                Samples.get("/shop.Door/Open", "Content-Type: application/grpc")
                    .payload(Payload.adopt(frame))
                    .build())
            .payload()
            .bytes();

    assertThat(sent[0]).isZero();
    assertThat(ByteBuffer.wrap(sent).getInt(1)).isEqualTo(sent.length - 5);
    return login
        .clear()
        .mergeFrom(sent, 5, sent.length - 5)
        .build()
        .toString()
        .replaceAll("r0\\w+", "P")
        .replaceAll("\\s+", " ");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stringsAreSearchedWithoutDescriptors(boolean compressed) throws Exception {
    assertThat(redacted(false, compressed))
        .contains(
            "please write to P@example.com as soon",
            "password: \"sesame\" pin: 4321 sizes: 1 sizes: 300");
  }

  @Test
  void withDescriptorsNamesCountToo() throws Exception {
    assertThat(redacted(true, false))
        .contains(
            "P@example.com",
            "password: \"P\"",
            "sizes: 1 sizes: 300",
            "key: \"api_token\" value: \"P\"")
        .containsPattern("pin: (?!4321)\\d{4} ");
  }
}
