package dev.dunlin.internal.pairs;

import dev.dunlin.internal.segment.SegmentField;
import java.util.function.IntUnaryOperator;

/** One segment's part of the field, and its documents' new numbers: -1 for one that is dropped. */
public record PairSource(SegmentField field, int documentCount, IntUnaryOperator renumbering) {}
