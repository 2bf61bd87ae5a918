package dev.dunlin.internal.nearby;

import dev.dunlin.internal.analysis.Analyzer;

/** A hidden field, and the analyzer that makes its terms from the values of the text field that it accompanies. */
public record Companion(String name, Analyzer analyzer) {}
