package dev.dunlin.internal.cli.command;

import picocli.CommandLine.Option;

/** A command that works on one index. */
public abstract class IndexJob extends BackendJob {
    public static final String DEFAULT = "default";
    public static final String DESCRIPTION =
            "The index or alias to use (default: default). A search takes several, as in 'a,logs-*'.";

    @Option(names = "--index", paramLabel = "NAME", description = DESCRIPTION)
    protected String index = DEFAULT;
}
