package io.twofold.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.twofold.protocols.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
  void onlyTheFrontendAndTheShimsTouchCatalyst() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.twofold.spark.frontend", "io.twofold.spark.shim")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark.sql.catalyst..",
            "org.apache.spark.sql.execution..",
            "org.apache.spark.sql.classic..",
            "org.apache.spark.sql.internal..")
        .check(PRODUCT);
  }

  /** Each package of the planner, with those of the others that it may use. */
  @ParameterizedTest
  @CsvSource({
    "shim, ''",
    "admission, ''",
    "ir, ''",
    "frontend, shim admission ir",
    "rules, ir",
    "physical, ir",
    "operators, ir physical",
    "runtime, ir physical"
  })
  void thePlannersPackagesUseOnlyThoseBeforeThem(String user, String allowed) {
    List<String> forbidden =
        new ArrayList<>(
            List.of(
                "shim",
                "admission",
                "ir",
                "frontend",
                "rules",
                "physical",
                "operators",
                "runtime",
                "engine"));
    forbidden.remove(user);
    forbidden.removeAll(List.of(allowed.split(" ")));
    noClasses()
        .that()
        .resideInAPackage("io.twofold.spark." + user + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            forbidden.stream()
                .map(name -> "io.twofold.spark." + name + "..")
                .toArray(String[]::new))
        .check(PRODUCT);
  }

  @Test
  void plansAndWhatMakesThemKnowNothingOfSparkOrKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..spark.admission..",
            "..spark.ir..",
            "..spark.rules..",
            "..spark.operators..",
            "..spark.physical..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark..",
            "scala..",
            "org.apache.kafka..",
            "..spark.channel..",
            "..spark.run..")
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesHaveOneName() {
    // The command and the API's entry point were both released as Twofold.
    assertThat(PRODUCT.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
        .filteredOn(name -> !Set.of("package-info", "Twofold").contains(name))
        .doesNotHaveDuplicates();
  }

  @Test
  void aPartyHasNoCodeThatSharesDealsOrReveals() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.twofold.party..",
            "io.twofold.spark.engine..",
            "io.twofold.spark.operators..",
            "io.twofold.spark.runtime..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("io\\.twofold\\.(datasets\\..*|.*\\.Dealer|.*Dealing)")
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
