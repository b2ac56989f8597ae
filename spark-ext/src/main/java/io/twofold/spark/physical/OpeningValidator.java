package io.twofold.spark.physical;

import io.twofold.protocols.Failure;
import io.twofold.protocols.Profile;
import io.twofold.spark.format.TableManifest;
import java.util.List;

/** Checks that a plan opens only what its profile and the tables' owners allow. */
public final class OpeningValidator {
  private OpeningValidator() {}

  public static void validate(SecurePlan plan) {
    boolean consent = plan.tables().stream().allMatch(TableManifest::allowPaper);
    Profile allowed = consent ? plan.profile() : Profile.SEALED;
    for (Step step : plan.steps()) {
      for (Opening opening : step.openings()) {
        if (!opening.isAllowedUnder(allowed)) {
          throw Failure.invalidPlan("%s would open %s".formatted(step.name(), opening.words()));
        }
      }
    }
    if (!plan.stepsOf(Publish.class).equals(List.of(plan.steps().get(plan.steps().size() - 1)))) {
      throw Failure.invalidPlan("its last step, and no other, must publish the result");
    }
  }
}
