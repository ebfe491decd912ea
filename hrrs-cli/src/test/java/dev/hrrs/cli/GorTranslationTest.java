package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.cli.internal.gor.GorArguments;
import dev.hrrs.cli.internal.gor.GorFlags;
import dev.hrrs.cli.internal.gor.GorRoutes;
import dev.hrrs.cli.internal.gor.GorRun;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GorTranslationTest {
  private static String routesOf(String line) throws IOException {
    GorArguments arguments = new GorArguments(List.of(line.split(" ", -1)));
    GorRoutes routes = new GorRoutes(arguments);
    GorRun unused = new GorRun(arguments, routes, RunCommand.COMMANDS);
    return routes.toYaml(false);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          --input-raw :80,8080;                                  port: "80,8080"
          --input-raw 192.0.2.1:80;                              ((dst port 80) and (dst host 192.0.2.1)) or ((src port 80) and (src host 192.0.2.1))
          --input-raw [2001:db8::1]:80;                          (dst host 2001:db8::1)
          --input-raw :80 --input-raw-bpf-filter tcp[13]&2=0;    filter=(tcp%5B13%5D%262=0)
          --input-raw :80 -input-raw-engine=vxlan -input-raw-vxlan-vni -2; udp dst port 4789 and udp%5B12:4%5D >> 8 != 2
          --input-raw :80|10;                                    throttle: 10
          --input-raw :80 --copy-buffer-size 2mb;                max-payload-size: 2097152
          --input-tcp :28020;                                    gor-tcp://0.0.0.0:28020
          --input-file a|200%;                                   speed: 200%
          --input-kafka-host a --input-kafka-topic t;            "*:end-"
          --input-kafka-host a --input-kafka-topic t --input-kafka-offset -2|50%; speed: 50%
          --input-dummy --output-http staging.test|0;            throttle: 0%
          --input-dummy --output-http a --output-http-timeout 1m30s; timeout: 90000ms
          --input-dummy --output-http a -http-set-header Host:b; http-original-host: true
          --input-dummy --http-header A:b;                       http-set-header: A:b
          --input-dummy --exit-after 2s;                         # To end as gor would: hrrs run FILE --exit-after 2000ms
          --input-dummy --output-http ann:secret@a;              env:OUTPUT_HTTP_TARGET # http://ann:PASSWORD@a
          --input-dummy --output-file x/a.b_7.gor.gz;            x/a.b_7.gor_%i.gz
          --input-dummy --output-http a@b:secret@c;              env:OUTPUT_HTTP_TARGET # http://a@b:PASSWORD@c
          --input-dummy --output-file x.y/a_7;                   x.y/a_%i
          --input-dummy --output-file a --output-file-append=false; rotate-count: 256
          """)
  void aFlagBecomesItsKey(String line, String expected) throws IOException {
    assertThat(routesOf(line + " --output-null")).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          --output-htpp a;                          did you mean --output-http?
          --output-http;                            needs a value
          --output-http a|fast;                     a limit such as 10 or 10%
          --split-output=maybe;                     is not true or false
          --exit-after 5;                           --exit-after: '5' is not a duration
          --input-raw k8s://shop/pod/a:80;          is not supported
          --input-raw :80 --input-raw-monitor;      is not supported
          --input-raw 80;                           is not :PORT
          --output-file %r.gor;                     are not supported
          --output-binary a:1;                      is not supported with the binary protocol
          --output-kafka-host a;                    go together
          --http-allow-url a{2;                     is not a regex
          --http-allow-url (;                       rules: --http-allow-url
          --output-stdout --output-http a --output-http-track-response --middleware cat; is supported only where
          """)
  void whatCannotBeDoneIsRefusedByName(String line, String expected) {
    assertThatThrownBy(() -> routesOf("--input-dummy 1 --output-null " + line))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(expected);
  }

  @Test
  void everyFlagThatTheManualNamesIsKnown() throws IOException {
    String page = Files.readString(Prerequisites.projectRoot().resolve("docs/from-goreplay.md"));
    assertThat(
            Pattern.compile("--((?:input|output|http|kafka-tls)-[a-z-]*[a-z])")
                .matcher(page)
                .results()
                .map(flag -> flag.group(1))
                .distinct())
        .hasSizeGreaterThan(50)
        .allSatisfy(flag -> assertThat(GorFlags.describe()).containsPattern("--" + flag + "\\s"));
  }
}
