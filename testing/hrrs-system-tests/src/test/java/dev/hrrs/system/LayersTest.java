package dev.hrrs.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayersTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("/dev/hrrs/testing/"))
          .importPackages("dev.hrrs", "com.vlkan.hrrs");

  /** A module may use only those before it, so there can be no cycle. */
  private static final List<String> MODULES =
      List.of(
          "api",
          "streams",
          "content",
          "rules",
          "http",
          "net",
          "report",
          "records",
          "stub",
          "recorder",
          "pipeline",
          "interop",
          "transport",
          "kafka",
          "postgresql",
          "telegram",
          "mqtt",
          "jdbc",
          "s3",
          "timeseries",
          "pcap",
          "servlet",
          "spring",
          "httpclient5",
          "distiller",
          "replayer",
          "diff",
          "proxy",
          "junit",
          "cli");

  /** Formats and stores are found by ServiceLoader, so no tool may name one. */
  private static final List<String> CONNECTORS =
      List.of(
          "interop",
          "transport",
          "kafka",
          "postgresql",
          "telegram",
          "mqtt",
          "jdbc",
          "s3",
          "timeseries",
          "pcap");

  private static String moduleOf(JavaClass type) {
    return type.getName().startsWith("com.vlkan.hrrs.")
        ? "distiller"
        : type.getName().split("\\.", -1)[2];
  }

  private static Stream<Dependency> usesBetweenModules() {
    return PRODUCT.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> PRODUCT.contain(use.getTargetClass().getName()))
        .filter(use -> !moduleOf(use.getOriginClass()).equals(moduleOf(use.getTargetClass())));
  }

  private static boolean isApi(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && !type.getPackageName().contains(".internal")
        && !type.getPackageName().contains(".spi")
        && type.getEnclosingClass().map(LayersTest::isApi).orElse(true);
  }

  @Test
  void aModuleUsesOnlyThoseBeforeIt() {
    assertThat(PRODUCT.stream().map(LayersTest::moduleOf).distinct())
        .containsExactlyInAnyOrderElementsOf(MODULES);
    assertThat(usesBetweenModules())
        .isNotEmpty()
        .filteredOn(
            use ->
                MODULES.indexOf(moduleOf(use.getTargetClass()))
                    > MODULES.indexOf(moduleOf(use.getOriginClass())))
        .isEmpty();
  }

  /** By the sources too, since a constant leaves no trace in the class that uses it. */
  @Test
  void noModuleUsesAnothersInternalPackage() throws IOException {
    assertThat(usesBetweenModules())
        .filteredOn(use -> use.getTargetClass().getPackageName().contains(".internal"))
        .isEmpty();

    Pattern internal = Pattern.compile("dev\\.hrrs\\.(\\w+)\\.internal\\b");
    List<String> foreign = new ArrayList<>();
    for (String module : PackagingIT.published()) {
      if (module.endsWith("-javax")) {
        continue; // Its sources are those of hrrs-servlet-filter.
      }

      try (Stream<Path> files =
          Files.walk(Prerequisites.projectRoot().resolve(module + "/src/main/java"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          internal
              .matcher(Files.readString(file))
              .results()
              .filter(use -> !file.toString().contains("/java/dev/hrrs/" + use.group(1) + "/"))
              .forEach(use -> foreign.add(file + ": " + use.group()));
        }
      }
    }
    assertThat(foreign).isEmpty();
  }

  @Test
  void onlyAConnectorNamesAConnector() {
    assertThat(usesBetweenModules())
        .filteredOn(
            use ->
                CONNECTORS.contains(moduleOf(use.getTargetClass()))
                    && !CONNECTORS.contains(moduleOf(use.getOriginClass())))
        .isEmpty();
  }

  @Test
  void theModelHasNoThreads() {
    noClasses()
        .that()
        .resideInAPackage("dev.hrrs.api..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.lang\\.Thread|java\\.util\\.concurrent\\..*(Executor|Future|Queue).*")
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandsParseArgumentsPrintOrExit() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.hrrs.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .orShould()
        .accessField(System.class, "out")
        .orShould()
        .callMethod(Throwable.class, "printStackTrace")
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "org.graalvm..,dev.hrrs.distiller..",
    "org.apache.kafka..,dev.hrrs.kafka..",
    "io.netty..,dev.hrrs.[net|mqtt]..",
    "com.hivemq..,dev.hrrs.mqtt..",
    "io.moquette..,dev.hrrs.mqtt..",
    "software.amazon..,dev.hrrs.s3..",
    "org.pcap4j..,dev.hrrs.pcap..",
    "org.springframework..,dev.hrrs.[spring|junit]..",
    "jakarta.servlet..,dev.hrrs.[servlet|spring].."
  })
  void aLargeLibraryStaysInItsModule(String library, String module) {
    noClasses()
        .that()
        .resideOutsideOfPackage(module)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }

  @Test
  void theApiShowsNoInternalType() {
    List<String> leaks = new ArrayList<>();
    for (JavaClass type : PRODUCT.stream().filter(LayersTest::isApi).toList()) {
      for (JavaMember member : type.getMembers()) {
        if (!Collections.disjoint(
                member.getModifiers(), Set.of(JavaModifier.PUBLIC, JavaModifier.PROTECTED))
            && member.getAllInvolvedRawTypes().stream()
                .anyMatch(used -> PRODUCT.contain(used.getName()) && !isApi(used))) {
          leaks.add(member.getFullName());
        }
      }
    }
    assertThat(leaks).isEmpty();
  }
}
