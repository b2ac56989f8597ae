package io.twofold.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.twofold.protocols.Internal;
import org.junit.jupiter.api.Test;

/** The arrows between the packages. Maven holds those between the modules. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/shaded/"))
          .importPackages("io.twofold");

  @Test
  void packagesHaveNoCycle() {
    slices().matching("io.twofold.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void protocolsKnowOnlyTheJdk() {
    classes()
        .that()
        .resideInAPackage("io.twofold.protocols..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("io.twofold.protocols..", "java..", "javax.crypto..", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void onlyOnePackageTreeTouchesCatalystsPlans() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.twofold.spark.catalyst..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark.sql.catalyst.plans..",
            "org.apache.spark.sql.catalyst.expressions..",
            "org.apache.spark.sql.execution..")
        .check(PRODUCT);
  }

  @Test
  void aPartyHasNoCodeThatSharesDealsOrReveals() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.twofold.party..", "io.twofold.spark.engine..", "io.twofold.spark.plan..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("io\\.twofold\\.(datasets\\..*|.*\\.Dealer|.*\\.Dealing)")
        .check(PRODUCT);
  }

  @Test
  void everyPackageButTheApiIsMarkedInternal() {
    assertThat(PRODUCT.stream().map(each -> each.getPackage()).distinct())
        .filteredOn(each -> !each.getName().equals("io.twofold.api"))
        .isNotEmpty()
        .allMatch(each -> each.isAnnotatedWith(Internal.class));
  }
}
