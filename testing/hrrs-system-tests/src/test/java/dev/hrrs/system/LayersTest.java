package dev.hrrs.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayersTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("/dev/hrrs/testing/"))
          .importPackages("dev.hrrs", "com.vlkan.hrrs");

  private static final List<List<String>> LAYERS =
      List.of(
          List.of("api"),
          List.of("content"),
          List.of("records", "rules", "http"),
          List.of("servlet", "spring", "pcap", "interop", "transport", "kafka"),
          List.of("distiller", "replayer", "diff", "proxy"),
          List.of("cli"));

  private static final Map<String, List<String>> WITHIN_A_LAYER =
      Map.of(
          "spring",
          List.of("servlet"),
          "kafka",
          List.of("interop"),
          "diff",
          List.of("replayer"),
          "proxy",
          List.of("diff", "replayer"));

  private static String moduleOf(JavaClass type) {
    return type.getName().startsWith("com.vlkan.hrrs.")
        ? "distiller"
        : type.getName().split("\\.", -1)[2];
  }

  private static int layerOf(String module) {
    return IntStream.range(0, LAYERS.size())
        .filter(layer -> LAYERS.get(layer).contains(module))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isApi(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && !type.getPackageName().contains(".internal")
        && !type.getPackageName().contains(".spi")
        && type.getEnclosingClass().map(LayersTest::isApi).orElse(true);
  }

  @Test
  void aModuleUsesOnlyTheLayersAboveIt() {
    assertThat(PRODUCT.stream().map(LayersTest::moduleOf).distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS.stream().flatMap(List::stream).toList());
    assertThat(
            PRODUCT.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> PRODUCT.contain(use.getTargetClass().getName())))
        .filteredOn(
            use -> {
              String from = moduleOf(use.getOriginClass());
              String to = moduleOf(use.getTargetClass());
              return !from.equals(to)
                  && layerOf(to) >= layerOf(from)
                  && !WITHIN_A_LAYER.getOrDefault(from, List.of()).contains(to);
            })
        .isEmpty();
  }

  @Test
  void onlyTheCommandsParseArgumentsPrintOrExit() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.hrrs.cli")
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
    "org.pcap4j..,dev.hrrs.pcap..",
    "org.springframework..,dev.hrrs.spring.."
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
