package dev.telestion.launcher;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.telestion");

  @Test
  void modulesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("launcher")
        .definedBy("dev.telestion.launcher..")
        .layer("descriptors")
        .definedBy("dev.telestion.descriptors..")
        .layer("config")
        .definedBy("dev.telestion.config..")
        .layer("api")
        .definedBy("dev.telestion.api..")
        .layer("services")
        .definedBy("dev.telestion.services..")
        .whereLayer("launcher")
        .mayOnlyAccessLayers("descriptors", "config", "api")
        .whereLayer("descriptors")
        .mayOnlyAccessLayers("config")
        .whereLayer("services")
        .mayOnlyAccessLayers("api")
        .whereLayer("config")
        .mayNotAccessAnyLayer()
        .whereLayer("api")
        .mayNotAccessAnyLayer()
        .check(CLASSES);
  }

  @Test
  void bundledServicesUseOnlyWhatAStrangersMay() {
    noClasses()
        .that()
        .resideInAPackage("dev.telestion.services..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.telestion.api.host..")
        .check(CLASSES);
  }

  @Test
  void packagesFormNoCycles() {
    slices().matching("dev.telestion.(*).(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void trustDecisionsUseNoNetwork() {
    noClasses()
        .that()
        .resideInAPackage("dev.telestion.descriptors.trust..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.telestion.descriptors.transport..", "io.vertx.core..", "io.netty..")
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
}
