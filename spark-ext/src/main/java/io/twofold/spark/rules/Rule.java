package io.twofold.spark.rules;

import io.twofold.spark.ir.LogicalPlan;

/** A rewrite of a whole plan. It keeps the plan's columns and its meaning, or refuses it. */
interface Rule {
  LogicalPlan apply(LogicalPlan plan);
}
