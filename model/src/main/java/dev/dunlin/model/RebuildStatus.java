package dev.dunlin.model;

import java.util.Optional;

/**
 * How far an index has come with a change of its schema or analyzer.
 *
 * @param running whether a rebuild is under way. Until it ends, the index has its old settings
 * @param documents how many of the index's documents have been indexed again
 * @param total how many documents the index has now, or 0 if no rebuild is running
 * @param failure why the last rebuild was stopped, if it was. The index then has kept its settings
 */
public record RebuildStatus(boolean running, long documents, long total, Optional<String> failure) {}
