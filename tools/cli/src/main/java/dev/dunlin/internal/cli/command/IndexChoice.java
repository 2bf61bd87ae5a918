package dev.dunlin.internal.cli.command;

import picocli.CommandLine.Option;

/** Which of a folder's indexes a command works on. */
final class IndexChoice {
    static final String DEFAULT = "default";

    @Option(names = "--index", paramLabel = "NAME", description = "The index to use (default: default).")
    String name = DEFAULT;
}
