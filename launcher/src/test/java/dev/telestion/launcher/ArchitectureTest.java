package dev.telestion.launcher;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES = new ClassFileImporter().importPaths(everyModule());

  private static List<Path> everyModule() {
    try (Stream<Path> folders =
        Files.find(Path.of(".."), 5, (path, attributes) -> path.endsWith("target/classes"))) {
      return folders.toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void modulesDependOneWay() {
    Map<String, String> uses =
        Map.ofEntries(
            Map.entry("common", ""),
            Map.entry("bus", "common"),
            Map.entry("config", "common"),
            Map.entry("archives", "common config"),
            Map.entry("resolver", "common bus config archives"),
            Map.entry("deploy", "common bus config archives resolver"),
            Map.entry("api", "common bus"),
            Map.entry("services", "common bus api"),
            Map.entry("runtimes", "common config archives resolver deploy"),
            Map.entry("testkit", "common bus config archives resolver deploy api"),
            Map.entry("launcher", "common bus config archives resolver deploy api services"));
    assertThat(CLASSES.stream().map(type -> type.getPackageName().split("\\.", -1)[2]))
        .hasSameElementsAs(uses.keySet());
    uses.forEach(
        (module, allowed) -> {
          String[] forbidden =
              uses.keySet().stream()
                  .filter(
                      other ->
                          !other.equals(module) && !List.of(allowed.split(" ")).contains(other))
                  .map(other -> "dev.telestion." + other + "..")
                  .toArray(String[]::new);
          noClasses()
              .that()
              .resideInAPackage("dev.telestion." + module + "..")
              .should()
              .dependOnClassesThat()
              .resideInAnyPackage(forbidden)
              .check(CLASSES);
        });
  }

  @Test
  void bundledServicesUseOnlyWhatAStrangersMay() {
    noClasses()
        .that()
        .resideInAPackage("dev.telestion.services..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.telestion.api.internal..",
            "dev.telestion.bus",
            "dev.telestion.bus.vertx",
            "dev.telestion.bus.wire")
        .check(CLASSES);
  }

  // The API's traits call its machinery, which implements its interfaces, so those two form one
  // part.
  @Test
  void packagesFormNoCycles() {
    slices()
        .matching("dev.telestion.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            resideInAPackage("dev.telestion.api.internal"), resideInAPackage("dev.telestion.api"))
        .check(CLASSES);
  }

  @Test
  void theBusKnowsNothingOfNats() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.telestion.bus..", "dev.telestion.deploy..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.nats..")
        .check(CLASSES);
  }

  @Test
  void trustDecisionsUseNoNetwork() {
    noClasses()
        .that()
        .resideInAPackage("dev.telestion.archives.trust..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.telestion.archives.transport..", "java.net..", "io.vertx.core..", "io.netty..")
        .check(CLASSES);
  }

  @Test
  void theSupervisorDoesNoIo() {
    noClasses()
        .that()
        .resideInAPackage("dev.telestion.launcher.supervisor..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio..", "java.net..", "io.vertx..")
        .check(CLASSES);
  }

  @Test
  void onlyTheVertxPackagesUseItsInternals() {
    noClasses()
        .that(resideOutsideOfPackage("dev.telestion..vertx"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx..impl..")
        .check(CLASSES);
  }

  @Test
  void threadsAreMadeInOnePlace() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Threads")
        .should()
        .callConstructor(Thread.class, Runnable.class)
        .orShould()
        .callConstructor(Thread.class, Runnable.class, String.class)
        .check(CLASSES);
  }

  @Test
  void noClassNameIsUsedTwice() {
    assertThat(
            CLASSES.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }
}
